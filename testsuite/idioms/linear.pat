# `explain` calls none of these slow, and the work of each grows no faster than the catalogue.

use std

# Neighbours
pattern later_twin { match $a in //object where $a/inventory = $a/following-sibling::object/inventory return $a/@id }
pattern earlier_twin { match $a in //object where $a/inventory = $a/preceding::inventory return $a/@id }
pattern seen_before { return count(//inventory[. = preceding::inventory]) }
pattern first_of_its_value { return count(//country[not(. = preceding::country)]) }
pattern last_of_its_value { return count(//city[not(. = following::city)]) }
pattern first_of_its_kind { return count(//object[not(@kind = preceding-sibling::object/@kind)]) }
pattern twin_in_predicate { match $a in //object where $a/preceding-sibling::object[inventory = $a/inventory] return $a/@id }
pattern twin_in_graph {
  match $a in //object where exists { $b in $a/following::object where $b/inventory = $a/inventory } return $a/@id
}
pattern row_number { match $a in //object return count($a/preceding-sibling::object) + 1 }
pattern row_number_of_any { match $a in //object return count($a/preceding-sibling::*) + 1 }
pattern number_in_document { match $c in //creator return count($c/preceding::creator) + 1 }
pattern number_in_kind { match $a in //object return count($a/preceding-sibling::object[@kind = $a/@kind]) + 1 }
pattern number_among_dated { match $a in //object return count($a/preceding-sibling::object[year > 1500]) }
pattern running_total { match $a in //object return sum($a/preceding-sibling::object/price) + $a/price }
pattern record_so_far { match $a in //object where $a/price > max($a/preceding-sibling::object/price) return $a/@id }
pattern out_of_order { match $a in //object where $a/preceding-sibling::object[year > $a/year] return $a/@id }
pattern still_to_come { match $a in //object return count($a/following::object) }

# A shared parent or ancestor
pattern by_ancestor { match $c in //creator where not $c/ancestor::catalog/people/person[@id = $c/@ref] return $c/@ref }
pattern by_parents { match $c in //creator where not $c/@ref = $c/../../../people/person/@id return $c/@ref }
pattern below_ancestor { match $c in //creator return $c/ancestor::catalog//person[@id = $c/@ref]/name }
pattern siblings { match $a in //object where count($a/../object) < 2 or $a/year > 1998 return $a/@id }
pattern share { match $a in //object return $a/price div sum($a/../object/price) }
pattern twin_among_siblings { match $a in //object where count($a/../object[inventory = $a/inventory]) > 1 return $a/@id }
pattern dearest_sibling { match $a in //object where $a/price = max($a/../object/price) return $a/@id }
pattern within_group { match $g in //objects, $a in $g/object where count($g/object[@kind = $a/@kind]) > 1 return $a/@id }

# Order and ranges
pattern rank { match $a in //object return count(//object[year < $a/year]) }
pattern rank_in_kind { match $a in //object return count(//object[@kind = $a/@kind and price > $a/price]) + 1 }
pattern oldest { match $a in //object where not exists { $b in //object where $b/year < $a/year } return $a/@id }
pattern dearest { match $a in //object where forall { $b in //object require $b/price <= $a/price } return $a/@id }
pattern total_before { match $a in //object return sum { $b in //object where $b/year <= $a/year return $b/price } }
pattern within_a_decade { match $a in //object return count(//object[year >= $a/year - 5 and year <= $a/year + 5]) }
pattern alive { match $a in //object where not //person[born <= $a/year and died >= $a/year] return $a/@id }
pattern dominated { match $a in //object where //object[year < $a/year and price < $a/price] return $a/@id }
pattern earlier_loans { match $l in //loan return count(//loan[date(@from) < date($l/@from)]) }
pattern by_document_order { match $a in //object return count(//object[. << $a]) }

# Lists
pattern dangling { match $a in //object, $t in tokenize($a/@see) where not $t = //object/@id return $t }
pattern linked { match $a in //object, $t in tokenize($a/@see), $b in //object where $b/@id = $t return $b/title }
pattern unlinked { match $a in //object where not $a/@id = //object/tokenize(@see) return $a/@id }
pattern backlinks { match $a in //object return count(//object[tokenize(@see) = $a/@id]) }
pattern backlinks_by_some { match $a in //object return exists(//object[some $t in tokenize(@see) satisfies $t = $a/@id]) }
pattern every_link { return count(//object[every $t in tokenize(@see) satisfies $t = //object/@id]) }
pattern without_case { match $a in //object where //object[lower-case(title) = lower-case($a/title) and not . is $a] return 1 }
pattern frequencies {
  match $words = //note/tokenize(.), $w in distinct($words) return concat($w, " ", count($words[. = $w]))
}
pattern per_value { return for $k in distinct-values(//object/@kind) return count(//object[@kind = $k]) }
pattern per_city { return for $c in distinct-values(//city) return sum(//object[place/city = $c]/price) }
pattern by_place { match $all = //object, $i in 1 to count($all) return $all[$i]/title }
pattern by_place_of_path { match $i in 1 to count(//object) return (//object)[$i]/title }
pattern member_by_place { match $years = //year/number(.), $i in 2 to count($years) return $years[$i] - $years[$i - 1] }
pattern gaps { match $i in 1 to count(//object) where not //object[@n = $i] return $i }
pattern but_for { return count(//object except //object[year > 1700]) }
pattern both { return count(//object[price > 5] intersect //object[year > 1700]) }
pattern links_that_join { return count(//object/tokenize(@see)[. = //object/@id]) }

# Groups and rows
pattern top_cities {
  match $a in //object group by $city = lower-case($a/place/city) order by count($a) desc, $city limit 10
  return <city name="{$city}" objects="{count($a)}"/>
}
pattern share_of_group { match $a in //object group by $k = $a/@kind return count($a) div count(//object) }
pattern above_average {
  match $a in //object group by $k = $a/@kind return { match $b in $a where $b/price > avg($a/price) return $b/@id }
}
pattern groups_in_groups {
  match $a in //object group by $k = $a/@kind return { match $b in $a group by $c = $b/place/city return count($b) }
}
pattern twins_in_group {
  match $a in //object group by $k = $a/@kind return { match $b in $a where $a[year = $b/year and not . is $b] return 1 }
}
pattern rank_in_group {
  match $a in //object group by $k = $a/@kind return { match $b in $a return count($a[price > $b/price]) }
}
pattern group_then_join { match $c in //creator group by $ref = $c/@ref return //person[@id = $ref]/name, count($c) }
pattern numbered { match $a in //object order by number($a/year) return position(), last() }

# Rules
pattern unique_title = unique(//object, lower-case(title))
pattern unique_in_scope = unique_within(//objects, object, inventory)
pattern pointing = pointers(//object/@see, //object, @id)
