# after: simplify merge-paths push-predicates
pattern in_a_predicate { match $c in //city return count(//object[kind = "map" and place = $c and year > $c/@since]) }
pattern between_variables { match $a in //a, $b in //b where $a/@k = $b/@k and number($b/@n) = $a/@n return $b }
pattern bare { match $r in //@ref where not $r = //person/@id return $r }
pattern either { match $a in //a where exists { $b in //b where $b/@x = $a/@x or $b/@y = $a/@y } return $a }
pattern by_a_later_variable { match $p in //p, $o in //o, $c in $o/creator where $c/@ref = $p/@id return $o }
pattern computed_for_each_child { match $a in //a return count(//b[k[normalize-space(.) = $a/@k]]) }
pattern within_a_group { match $g in //g, $a in $g/a return count($g/b[@k = $a/@k]) }
