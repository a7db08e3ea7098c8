# data: ../data/dirty.xml
# What XPath 1.0 cannot say.
namespace y = "urn:x"

pattern two_predicates_out { return join(//p[q[../q[@id > ../@id + 4]]]/@id, " "), count { $p in //p where exists { $q in $p//q where exists { $o in //q where $o/@id = $q/@id + $p/@id } } } }
pattern position_after_number { return (//n[> 5])[2]/@id, //numbers/n[> 5][last()]/@id, //n[@id = "f"]/preceding-sibling::n[> 5][1]/@id }
pattern computed_position { match $p in //p, $q in $p/*[position() = number(../@id) mod 2 + 1] return concat($p/@id, ":", $q/@id) }
pattern nested_after_number { return join(//p[@id < 5]//q/@id, " "), join(//q[@id > 4]/../@id, " ") }
pattern choices { match $n in //n return if $n > 10 then "large" else string(if $n < 1 then -$n else abs($n - 20)) }
pattern kept_set { match $big = //n[> 5], $n in //n where count($big[@id != $n/@id]) < count($big) return $n/@id }
pattern distinct_inside { match $r in //twins/r return join(distinct($r/k), ",") }
pattern order_of_nodes { match $q in //q return $q << //p[@id = 4], $q >> //p[@id = 4]/q, $q is //p/q[1] }
pattern after_attribute { return join(//p[@id = 2]/@id/following::q/@id, " "), //p[@id = 4]/@id/following::*[1]/@id }
pattern long_list { match $w in //w where $w = ("a", "b|B", "c", "d", "e", "f", "g", "h", "9", "it's ""x"" & <y>") return $w }
pattern times { match $a in //t, $b in //t where time($a) < time($b) return concat($a/@id, $b/@id) }

# refuses: rumble
