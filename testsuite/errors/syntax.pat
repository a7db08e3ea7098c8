pattern no_return { match $o in //object where $o/title }
pattern slip { match $o in //object wehre $o/title return $o }
pattern comma { match $a in //a $b in $a/b return $b }
pattern dollar { match o in //object return o }
pattern habits { match $o in //object where $o/a == 1 return $o }
pattern quotes { match $o in //object where $o/a = “x” return $o }
pattern two { match $o in //object[year >], $p in $o/ where $p return $o }
pattern quantifier { match $o in //object where forall { $t in $o/title where $t = "a" } return $o }
pattern xquery { for $o in //object return $o }
pattern no_else { match $o in //object return if $o/a then 1 }
patern misspelt { return 1 }
