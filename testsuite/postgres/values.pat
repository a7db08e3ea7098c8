# data: document.xml
param $quoted: string = "it's ""q"" \ %_"
param $leap: date = "2000-02-29"
pattern dates { match $t in //t order by date($t) desc return $t, missing(date($t)), $t >= $leap }
pattern times { match $t in //t order by time($t) return $t, count(//t[time(.) = time($t)]) }
pattern datetimes { match $t in //t return count(//t[datetime(.) = datetime($t)]), count(//t[datetime(.) < datetime($t)]) }
pattern by_code_point { match $w in //w order by $w return $w }
pattern absent_last { match $w in //w order by $w/text() desc return $w }
pattern tests { match $w in //w return $w = $quoted, $w != ("b", "z"), contains($w, ("%", "b")), ends-with($w, //w), starts-with($w, "") }
pattern expressions { match $w in //w return matches($w, "^\p{Lu}$"), matches($w, "B|\\", "i"), not matches($w/@none, "^$") }
pattern parts { match $w in //w return normalize-space($w), substring($w, 0, 2), substring-before($w, "b"), substring-after($w, " ") }
pattern more_parts { match $w in //w return translate($w, "abab😀", "XY"), string-length($w), join($w/preceding-sibling::w, $w) }
pattern distinct_values { match $w in distinct(//w) return count(//w[. = $w]) }
pattern composite { match $a in //*[@id] return count { $b in //*[@id] where $b/@k = $a/@k and name($b) = name($a) } }
pattern differs { match $a in //*[@id] where exists { $b in //* where $b/@k = $a/@k and $b/@id != $a/@id } return $a/@id }
pattern same_parent { match $a in //c return count { $b in //*[@id] where $b/.. is $a/.. } }
