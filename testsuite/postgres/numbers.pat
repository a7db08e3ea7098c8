# data: document.xml
# Every pair of numbers from both ends of the range, and of texts that are nearly numbers.
param $negative: number = -2.5
pattern read { match $a in //n return number($a), round($a), round($a, 2), floor($a), ceiling($a), abs($a), - $a }
pattern add { match $a in //n, $b in //n return $a + $b, $a - $b }
pattern multiply { match $a in //n, $b in //n return $a * $b, $a div $b }
pattern remainder { match $a in //n, $b in //n return $a mod $b }
pattern by_constants { match $a in //n return $a * 1000, $a * 0.001, $a div 3, $a div 0.1, $a * 0, $a div 0, 1 div $a, $a * $negative }
pattern constants { return number("abc"), number("1e999"), 1 div 0, 7 div 2, -7 mod 3, - $negative, count(//n) div 2, count(//n) mod 4 }
pattern sums { match $a in //n return sum($a/preceding-sibling::n), sum($a/following-sibling::n), avg($a | $a/following-sibling::n[1]) }
pattern overflow_on_the_way { return sum { $a in //n[. = "1e308" or . < -1000], $twice in /r/a[@k] return number($a) } }
pattern extremes { return min(//n), max(//n), min(//none), avg(//none), sum(//none) }
pattern sorted { match $a in //n order by number($a) desc return $a }
pattern joined { match $a in //n return count(//n[number(.) = number($a)]), exists { $b in //n where $b > number($a) } }
pattern substrings { match $a in //n, $b in //n return substring("abcdef", $a, $b) }
