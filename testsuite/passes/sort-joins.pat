# after: simplify merge-paths push-predicates index-joins
pattern rank { match $a in //a return count(//a[n < $a/n]) }
pattern balance { match $a in //a return sum(//b[@k = $a/@k and number(@day) <= number($a/@day)]/@amount) }
pattern covered { match $a in //a where //b[number(@from) <= number($a/@n) and number(@to) >= number($a/@n)] return $a }
pattern row { match $a in //a return count($a/preceding-sibling::a) }
pattern listed { match $a in //a return //b[@n < $a/@n] }
