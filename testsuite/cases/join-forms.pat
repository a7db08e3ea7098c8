# data: ../data/joins.xml
# One join, written in each way that the optimiser has to see through.
def same($a, $b, $key: path) = $a/$key = $b/$key

pattern in_where { match $a in //o, $b in //o where $b/k = $a/k and $a << $b return concat($a/@id, "-", $b/@id) }
pattern flipped { match $p in //p return join(//o[$p/@id = by/@ref]/@id, " ") }
pattern by_def { match $a in //o where exists { $b in //o where same($a, $b, k) and not $a is $b } return $a/@id }
pattern by_name { match $a in //o, $all = //o return count { $b in $all, $key = $b/k where $key = $a/k } }
pattern nested {
  match $a in //o
  where exists { $x in $a/k, $b in //o where exists { $y in $b/k where $y = $x } and exists { $f in $b/f where $f != $a/f } }
  return $a/@id
}
pattern bare { match $r in //by/@ref where not $r = //p/@id return $r }
pattern either { match $a in //o return join(//o[k = $a/k or n = number($a/n)]/@id, " ") }
pattern either_or_fixed { match $a in //o return count(//o[k = $a/k or f = "z" or $a/@id = 5]) }
pattern for_all { match $a in //o where forall { $b in //o where $b/k = $a/k require $b/f = $a/f } return $a/@id }
pattern numbers { match $p in //p return join(//o[n = number($p/no)]/@id, " ") }
pattern dates { match $p in //p return count(//p[born = date($p/born)]) }
pattern computed { match $p in //p return count(//p[normalize-space(name) = normalize-space($p/name)]) }
pattern computed_each { match $p in //p return count(//p[name[normalize-space(.) = normalize-space($p/name[last()])]]) }
pattern composite { match $a in //o return join(//o[k = $a/k and f = $a/f]/@id, " ") }
pattern composite_child { match $b in //by return join(//o[by[@ref = $b/@ref and @role = $b/@role]]/@id, " ") }
pattern later_variable { match $p in //p, $o in //o, $b in $o/by where $b/@ref = $p/@id return concat($p/@id, ":", $o/@id) }
pattern through_third { match $p in //p, $o in //o, $b in //by where $b/@ref = $p/@id and $b/../k = $o/k return concat($p/@id, ":", $o/@id) }
pattern below { match $p in //p return count { $r in //room where exists { $b in $r//by where $b/@ref = $p/@id and $b/../n < count($r/o) } } }
pattern within_room { match $r in //room, $a in $r/o return count($r/o[k = $a/k]) }
pattern within_predicate { return count(//room[exists { $a in o, $b in o where $a/f = $b/f and not $a is $b }]) }
pattern first_of_key { match $k in distinct(//k) return join(//o[k = $k][1]/@id, " "), join(/db/room/o[k = $k][last()]/@id, " ") }
pattern earlier_sibling { match $a in //o where $a/preceding-sibling::o[k = $a/k] return $a/@id }
pattern neighbours { match $a in //o return concat(count($a/following::o[n = $a/n]), count($a/preceding::o[n = $a/n]), count($a/../o[f = $a/f])) }
pattern diamond { match $o in //room/o, $o in //by/.. return $o/@id }
