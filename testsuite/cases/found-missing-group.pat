# data: ../data/lists.xml
# plan: 3
# refuses: rumble
pattern counted { match $b in //book group by $k = number($b/none) - number($b/none) return last() }
pattern never { match $b in //book where $b/title/string() = reverse($b/@id/node()/("p"))[. = "p"] return $b/@id }
