# after: simplify merge-paths push-predicates index-joins
pattern presence { match $a in //a where //b[@k = $a/@k] return $a }
pattern another { match $a in //a where //a[@k = $a/@k and not . is $a] return $a }
pattern differs { match $a in //a where //a[@k = $a/@k]/f != $a/f return $a }
pattern how_many { match $a in //a return count(//a[k = $a/k]) }
pattern how_many_others { match $a in //a return count(//a[@k = $a/@k and not . is $a]) }
pattern total { match $a in //a, $same = //b[@k = $a/@k] return sum($same/price) }
