# data: ../data/ranges.xml
# BaseX 9 would merge two bounds into one range, although each may hold for another value of the field.
param $least: number = 10
param $most: number = 11
def above($value, $bound) = $value > $bound
pattern plain { match $a in //a where $a/k > 10 and $a/k < 11 return $a/@id }
pattern predicates { return //a[k >= 10][k <= 11]/@id }
pattern negated { match $a in //a where not (not $a/k > 10 or not $a/k < 11) return $a/@id }
pattern mirrored { match $a in //a where 10 < $a/k and 11 > $a/k return $a/@id }
pattern given { match $a in //a where $a/k > $least and $a/k < $most return $a/@id }
pattern defined { match $a in //a where above($a/k, 10) and above(11, $a/k) return $a/@id }
pattern named { match $a in //a, $all = $a/k where $all > 10 and $a/k < 11 return $a/@id }
pattern crossed { match $a in //a[k > 15] where $a/k < 6 return $a/@id }
pattern computed {
  match $a in //a, $n = count(/r) + 9 where $a/k[number(.) > $n] and $a/k[number(.) <= $n] return $a/@id
}
pattern counted { match $r in /r, $n = count(/r) where $r/a[count(k) > $n] and $r/a[count(k) <= $n] return "both" }
pattern days { return //a[d > date("2020-01-01") and d < date("2020-12-31")]/@id }
# It would also take bounds that leave no gap to hold for a missing number.
pattern covered { match $k in //k where $k > $least or $k < $most return string($k) }
pattern uncovered { return //a[not number(k) > 10][not number(k) < 11]/@id }
