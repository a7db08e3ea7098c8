# data: document.xml
namespace x = "urn:x"
input $rooms = collection "../data/rooms"
param $odd: string = "\1 \& ' $0"
def all($list) = join($list, "|")

pattern kept { match $all = //w/string(.) return all($all), count($all), all(reverse($all)), all(distinct($all)), $all[7], $all[last()] }
pattern tokens { match $w in //w return all(tokenize($w)), count(tokenize($w)), count(tokenize($w, "[ ,]")), concat("[", tokenize($w), "]") }
pattern written { match $w in //w return all(("NULL", $w, tokenize($w), "{}")), $w = ("NULL", "{a,b}", $w/@none), all(index-of(//w, $w)) }
pattern numbers { match $all = //n/number(.) return count($all), all(distinct($all)), all(index-of($all, 0)), $all[12], min($all) }
pattern doubles { match $all = //n/(. div 3) return count($all), all(reverse($all)), max($all), all($all[. > 1]) }
pattern truths { match $all = //w/(. = "b") return all($all), all(distinct($all)), all(index-of($all, true())), $all[2] }
pattern moments { return all(distinct(//t/date(.))), count(distinct(//t/time(.))), count(distinct(//t/datetime(.))), min(//t/date(.)) }
pattern nothing {
  match $none = //none/string(.), $zero = //none/number(.)
  return all($none), count($none), concat("[", $none, $zero, "]"), sum($zero), max($zero), all(($none, $none)), $none[1], exists($none)
}
pattern ranges { match $n in //n return count(1 to $n), count($n to 3), all(($n to $n + 2)[position() > 1]), all(reverse(-1 to $n mod 4)) }
pattern constant_ranges { return all(1.5 to 3), all(3 to 1), count(1 to 1e300), all(1.0 to 2.0), (1 to 5)[last()], (1 to 5)[0] }
pattern code_points { match $w in //w return all(string-to-codepoints($w)), codepoints-to-string(reverse(string-to-codepoints($w))) }
pattern no_characters { return codepoints-to-string((0, 8, 65, 55296, 65534, 1114112, 1e30, -1)), string-length(codepoints-to-string(//n)) }
pattern cases { match $w in (//w, "ΟΔΟΣ Σ", "İıßǅﬁŉ") order by lower-case($w), upper-case($w) desc return lower-case($w), upper-case(lower-case($w)) }
pattern compared { match $w in //w return upper-case($w) < //w[2], lower-case($w) = //w/upper-case(.), contains(upper-case($w), lower-case($w)) }
pattern replaced { match $w in //w return replace($w, "[\\'b]", concat($odd, $w)), replace($w, "(.)(.)", "\\$2\$$1'"), replace($w, "(.)\1|b", concat($odd, $w)) }
pattern joined { match $all = //w/string(.), $w in //w return count { $t in $all where $t = $w }, all(for $t in $all where $t = $w return $t) }
pattern joined_numbers { match $all = //n/number(.), $n in //n, $m in $all where $m = $n return $m }
pattern joined_tokens { match $a in //w, $b in //w where tokenize($a) = tokenize($b) return concat($a, "~", $b) }
pattern nested { return all(for $w in //w, $t in reverse(tokenize($w)), $k in 1 to string-length($t) return substring($t, $k, 1)) }
pattern places { match $k in 0 to 4 return (//w/tokenize(.))[$k], all(subsequence(//w/tokenize(.), $k, $k)), all(tokenize("a b c")[position() != $k][last()]) }
pattern leaves { match $n in //comment() | //processing-instruction() return name($n), $n, name($n/..), count($n/following-sibling::node()) }
pattern any_kind { match $a in //a return count($a/node()), count($a//node()), all($a/node()/name()), count($a/@*/ancestor-or-self::node()) }
pattern top_level { return count(/node()), count(//node()), count(/r/preceding::node()), count($rooms//node()), count($rooms/node()/..) }
