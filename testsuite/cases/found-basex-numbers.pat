# data: ../data/nested.xml
# BaseX 9 would take `count(…) <= $n` to mean 1 to `$n`, and the text "true" for the number 1.
pattern at_most { match $n = count(//b), $x in //a return count($x/k) <= $n, $n }
pattern truth { match $x in /r/a return number(string($x/@id != "p" or $x/@k)) }
# It would also take ranges that cover all numbers to hold for a missing one.
pattern ranges { return count(//*[@id > (1, 2) or @id < 2]), count(//*[number(@id) >= 2 or 2 > number(@id)]) }
