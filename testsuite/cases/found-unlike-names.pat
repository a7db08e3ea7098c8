# data: ../data/ranges.xml
# No node is both an `a` and a `k`. Saxon 13 would find that out, and then fail on the rest of the loop.
pattern never {
  match $x in //a, $x in $x/k
  where (if $x/d = "1" iff forall { $a in //a require $a/k = $x/@id } then string($x/*/k) else "p") = string($x/@k)
  order by string($x/following::a) desc
  return $x/@k, string($x/@id)
}
