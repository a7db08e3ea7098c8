param $limit: number = 1
pattern cycle { match $a in $b/x, $b in $c/y, $c in $a/z, $d in $a/w return $d }
pattern itself { match $a in $a/x return $a }
pattern twice { match $a in //a, $n = count($a/b), $n = 2 return $n }
pattern param { match $limit in //a return $limit }
pattern values { match $v in ("a", "b") return $v }
