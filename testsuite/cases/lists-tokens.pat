# data: ../data/edition.xml
# plan: 3
# refuses: rumble
pattern dangling { match $r in //rdg, $t in tokenize($r/@wit) where not substring($t, 2) = //witness/@id return <t n="{$r/@n}">{$t}</t> }
pattern counted { match $r in //rdg, $all = tokenize($r/@wit) return <r all="{count($all)}" different="{count(distinct($all))}" last="{$all[last()]}"/> }
pattern joined { return join(//rdg[@wit]/concat(@n, ":", count(tokenize(@wit))), ";") }
pattern check_digit { match $c in //code where sum { $k in 1 to 13 return number(substring($c, $k, 1)) * (if $k mod 2 = 0 then 3 else 1) } mod 10 != 0 return string($c) }
