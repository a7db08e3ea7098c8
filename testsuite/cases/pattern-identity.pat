# data: ../data/dirty.xml
def place($r) = count($r/preceding-sibling::r) + 1

# Records with equal content are still two records.
pattern repeated {
  match $r in //twins/r
  where exists { $o in //twins/r where $o/k = $r/k and not $o is $r }
  return place($r)
}

# One node that two paths reach, with the bindings out of order.
pattern diamond { match $q in $p/q, $p in //p, $q in //p[@id = 2]//q return <m p="{$p/@id}" q="{$q/@id}"/> }

# A nested graph tests an outer variable; it does not shadow it.
pattern mapped { match $q in //q where exists { $q in //tree/p/* } return $q/@id }

pattern all_ones { match $r in //twins/r where forall { $k in $r/k require $k = 1 } return place($r) }
pattern connectives {
  match $r in //twins/r, $one = $r/k = 1, $many = count($r/k) > 1
  return <r xor="{$one xor $many}" iff="{$one iff $many}" implies="{$one implies $many}"/>
}
