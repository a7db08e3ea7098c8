# data: ../data/dirty.xml
pattern small { match $n in //n where $n < 10 return $n/@id }
pattern not_twelve { match $n in //n where $n != 12 return $n/@id }
pattern twelve { match $n in //n[= 12] return $n/@id }
pattern twelve_as_text { match $n in //n[= "12"] return $n/@id }
pattern no_number { match $n in //n where missing(number($n)) return $n/@id }
pattern doubled { match $n in //n return <d id="{$n/@id}">{$n * 2}</d> }
pattern sorted { match $n in //n order by number($n) desc return $n/@id }
pattern sums { return sum(//n[< 100][> 0]), sum(//none), max(//none), 0.1 + 0.2, 1 div 3, 1 div 0, round(2.5), round(1.256, 2) }
