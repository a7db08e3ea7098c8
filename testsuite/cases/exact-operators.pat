# data: ../data/amounts.xml
# plan: 2
param $rate: number = 0.07
pattern pairs {
  match $a in //n, $b in $a/following-sibling::n[1]
  return <p add="{$a + $b}" subtract="{$a - $b}" multiply="{$a * $b}" divide="{$a div $b}" whole="{$a idiv $b}" rest="{$a mod $b}"/>
}
pattern rounded {
  match $n in //n, $places = count($n/preceding-sibling::n) mod 4 - 1
  return <r up="{round($n, $places)}" away="{round($n, $places, "half-away-from-zero")}" even="{round($n, $places, "half-to-even")}"/>
}
pattern pictures { match $n in //n return format-number($n, "#,##0.0"), format-number($n * $rate, "000.0#%;(#.##)") }
pattern joined { match $a in //n where //n[. * 3 = $a] return $a }
pattern kinds {
  return avg(//n[> 0][< 2]), sum { $n in //n[> 0][< 1] return $n div 3 } * 3, min((1 div 3, 1)) * 3,
    (if //none then 1 else 2 div 3) = 0.666666666666667, 10 div 3 idiv 1, 10 div 3 mod 1
}
pattern far_apart {
  match $one = count(/*)
  return 999999999999999 * $one mod 0.07, 9631748.788887 * $one mod 0.8151899521292, -317536566520726 * $one idiv 0.330057300199737
}
pattern strings { return "10" < "9", "Z" < "a", "" < "a", "ä" <= "z", count(//n[string(.) > "1"]), count(//n[string(.) > "1a"]), count(//d[. >= "ca"]) }
