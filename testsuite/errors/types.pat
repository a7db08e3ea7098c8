param $since: date = "2020-02-30"
param $most: integer = 3
pattern condition { match $o in //object where count($o/title) and "yes" return $o }
pattern order { match $o in //object where $o/made < "2020-01-01" return $o }
pattern mixed { match $o in //object where date($o/made) > 2020 or $o/sold = true() return date($o/made) }
pattern chained { match $o in //object where 1900 < $o/year < 2000 return $o }
pattern lists { match $o in //object where $o/a = ("x", 1) or $o/a = ($o/b, $o/c) return $o }
pattern content { match $o in //object where <a/> return <b {$o/title}/>, position() }
pattern functions { return count("a"), substring("a"), missing("a"), 1 is 2 }
pattern impossible { match $o in //object where $o/made > date("31.12.2019") report fatal $o "late" }
