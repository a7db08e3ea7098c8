namespace lido = "http://www.lido-schema.org"
param $latest: number = 2026

pattern variable { match $object in //object where $objcet/year > $lastest return $object }
pattern function { match $o in //object where startswith($o/title, "A") return distinct-values($o/year) }
pattern prefix { match $o in //lid:record, $t in $o/tei:title return $t }
pattern subtract { match $n in //n return $n-1 }
pattern no_start { match $o in //object where year > 2000 return $o }
pattern axis { match $o in //object return $o/ancestors::room }
pattern variable { return 1 }
pattern rule = mandatory(//object, title)
