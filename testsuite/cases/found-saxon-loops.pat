# data: ../data/nested.xml
# Written with `where`, or with one `if` for the `and`, these crash the optimiser of Saxon 9.9.
pattern unused { match $x in /r/* where forall { $a in $x/a, $n = count(/r/*/*) require $a/k } return $x/@id }
pattern sorted {
  match $x in //*[k] where exists { $e in //*[k][count(/r/*/*[k = $x/k]) + 1 >= 1]/a | //a }
  order by $x/@id desc
  return $x/@id
}
pattern outside { match $x in /r/* return count { $id in $x/@id where $x/k and $x/* } }
pattern chosen { match $x in /r/*, $id in $x/@id return if $x/k and $x/* then "both" else () }
pattern moved {
  match $x in //*[k]
  where missing(max { $k in //k[concat(k, "") != string($x)] where $k//descendant-or-self::c return 1 }) or $x/@id = 0
  return $x/@id
}
