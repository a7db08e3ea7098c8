# data: ../data/nested.xml
# Saxon 9.9 would crash on moving two parts of a condition out of a loop, or after a set that it finds to be empty.
pattern union { match $x in /r/* return count { $b in //b where not ($x/k | //c) } }
pattern predicate {
  match $r in /r
  return count(/r/a[//b and exists { $b in //b, $id in $b/@id where $id = . and . is $id and . = $id/@k }])
}
pattern lookup {
  match $x in /r/a, $y in /r/* where substring-before(/r[. = $x]/@k//c[$y = . and not . is $y], "1") = "" return $y/@id
}
pattern huge { match $x in /r/a return forall { $y in /r/a where /r/*[k = $y/k] and count(//b) >= 1e15 require //c } }
