# data: ../data/lists.xml
# plan: 3
# refuses: rumble
pattern by_text { match $b in //book group by $year = $b/@year return <y is="{$year}">{join($b/@id, " ")}</y> }
pattern missing_keys { match $b in //book group by $n = date($b/on) return <d on="{$n}" books="{count($b)}"/> }
pattern several {
  match $b in //book, $t in tokenize($b/@tags), $p = number($b/@price)
  group by $t = upper-case($t), $old = $b/@year < 1500
  order by $old desc, $t
  return <g tag="{$t}" old="{$old}" books="{join($b/@id, " ")}" prices="{join($p, " ")}" sum="{sum($p)}"/>
}
pattern in_document_order { match $b in //book, $n in $b/by group by $one = 1 return join($n, " "), count($b) }
pattern having { match $n in //by group by $name = lower-case($n) where count($n) > 1 report warning $n "{$name} wrote {count($n)}" }
pattern nested {
  match $b in //book
  group by $year = number($b/@year)
  order by $year desc
  return <year n="{position()}">{
    match $n in $b/by group by $first = upper-case(substring($n, 1, 1)) order by $first limit 2
    return <by n="{position()}" of="{last()}" year="{$year}">{$first}</by>
  }</year>
}
pattern approximate { match $b in //book, $third = $b/@price div 3 group by $k = $b/@year div 3 return <k is="{$k}" sum="{sum($third)}"/> }
pattern no_match { match $b in //nothing group by $k = $b return $k }
