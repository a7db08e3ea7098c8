# The work of each of these grows faster than the catalogue, so `explain` must say so.

pattern all_pairs { return count { $a in //object, $b in //object where contains($a/title, $b/inventory) } }
pattern all_earlier { match $a in //object return join($a/preceding-sibling::object/@id, " ") }
pattern all_siblings { match $a in //object return join($a/../object/@id, " ") }
pattern nearest_absent { match $a in //object where $a/following-sibling::break[1] return $a/@id }
pattern up_to_the_break { match $n in //break, $a in //object where $a/following-sibling::break[1] is $n return $a/@id }
pattern last_sibling { match $a in //object where $a/following-sibling::object[last()]/year > $a/year return $a/@id }
pattern field_of_parent { match $a in //object return string($a/../break) }
pattern older_ones { match $a in //object return join(//object[year < $a/year]/@id, " ") }
pattern prefixes { match $a in //object where //object[starts-with(note, $a/title)] return $a/@id }
pattern place_in_list { match $ids = data(//object/@id), $id in $ids return index-of($ids, $id) }
pattern front_of_list { match $prices = //price/number(.), $i in 1 to count($prices) return sum(subsequence($prices, 1, $i)) }
pattern front_of_set { match $all = //object, $i in 1 to count($all) return count($all[position() < $i]) }
pattern ranges_in_ranges { match $i in 1 to count(//object) return sum(1 to $i) }
pattern all_in_each_row { match $a in //object return concat($a/@id, join(//object/concat(@id, $a/@id), " ")) }
pattern all_but_one { match $a in //object return join((//object except $a)/@id, " ") }
pattern with_one_more { match $a in //object return count(//person | $a) }
pattern list_with_one_more { match $a in //object return count(distinct((//person/@id, $a/@id))) }
pattern same_kind_named { match $a in //object return count(//object[@kind = $a/@kind and contains(title, $a/title)]) }
pattern second_older { match $a in //object return /catalog/objects/object[year < $a/year - 990][2]/@id }
pattern from_many_shared { match $a in //object return sum($a/../*//price) }
pattern pairs_of_a_kind { return count { $a in //object, $b in //object where $a/@kind = $b/@kind and $a/year != $b/price } }
pattern text_of_parent { match $a in //object where contains($a/.., $a/inventory) return 1 }
