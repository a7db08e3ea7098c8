# data: ../data/ledger.xml
# plan: 3
# refuses: rumble
pattern centuries {
  match $m in //made[@id != "m5"]
  group by $century = floor(year(earliest($m/@from)) div 100) + 1
  return <c n="{$century}" ids="{join($m/@id, " ")}"/>
}
pattern top {
  match $t in //tax, $base = number($t/@base)
  group by $rate = number($t/@rate) where sum($base) > 5
  order by count($t) desc, $rate
  limit 2
  return <rate rank="{position()}" of="{last()}" percent="{$rate}" base="{sum($base)}"/>
}
pattern rows { match $a in //amount where $a > 0.1 order by number($a) return <row n="{position()}">{string($a)}</row> }
