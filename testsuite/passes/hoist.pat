pattern invariant { match $o in //object where $o/price > avg(//price) return $o }
pattern per_record { match $a in //a, $b in $a/b where $b/@n > count($a/c) return $b }
pattern named { match $a in //a, $all = //b[c] return count($all) }
pattern in_predicate { return count(//a[@n = count(//b)]) }
