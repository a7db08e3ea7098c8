pattern chain { match $f in /faculty, $c in $f/*[self::course], $n in $c/name | $c/phone return $n }
pattern nested_keep_their_order { match $p in //p, $q in $p/q return $q }
pattern but_can_be_counted { return count { $p in //p, $q in $p/q } }
pattern loops { match $c in /faculty/course return { match $r in $c/run return $r } }
pattern top { match $f in /faculty, $c in $f/course return $f/@id, count($f/people) }
pattern equal { return count(//run), join(//run/@term, " ") }
