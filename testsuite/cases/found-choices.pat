# data: ../data/nested.xml
# BaseX 9 would take a comparison of an `if` with one of its branches for the condition.
pattern number { match $x in //a where (if $x/k then 2 else 0) <= 2 return $x/@id }
pattern text { match $x in //a where (if $x/a then "" else string($x/z)) = "" return $x/@id }
pattern named { match $x in //a, $n = if $x/k then 0 else count($x/k) where $n = 0 return $x/@id }
pattern truth { match $x in //a where (if $x/a then $x/k = "q" else $x/k = "q" or $x/z) iff $x/k = "q" return $x/@id }
