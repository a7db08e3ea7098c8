pattern constants { return 2 * 3 + 1, if 1 > 2 then "a" else "b", 1 div 0 }
pattern forall { match $r in //r where forall { $k in $r/k require not (2 > 1 and exists { $v in $k/v }) } return $r }
pattern negation { match $r in //r where not ($r/a or not $r/b = 1) return $r }
pattern nested { match $r in //r where exists { $a in $r/a where exists { $b in $r/b where $a = $b } } return $r }
pattern unused { match $r in //r, $n = count($r/k), $same = $r return $same }
pattern counting { match $r in //r where count($r/k) > 0 and count { $x in $r/x } = 0 return $r }
pattern alternatives { match $r in //r where $r/@a = "x" or $r/@a = "y" return $r }
