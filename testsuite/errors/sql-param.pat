# flags: --backend sql
param $year: number
pattern late { match $o in //object where $o/year > $year return $o/@id }
