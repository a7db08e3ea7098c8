# data: ../data/lists.xml
# plan: 3
# refuses: rumble
pattern written { match $b in /shelf/book return <b>{join(($b/by, "nobody", $b/@id), "|")}</b> }
pattern missing_members { return count((1, number(//title), //book/@year)), (number(//@n), //book/@year)[3] }
pattern ranges { match $b in //book return <r n="{count(1 to $b/@n)}">{(2 to count($b/by) + 2)[. != 3]}</r> }
pattern too_long { return count(1 to 10000001), count(3 to 1), count(-2 to 2) }
pattern positions {
  match $all = //book/tokenize(@tags)
  return $all[2], $all[last()], $all[. != "red"][2], join($all[position() mod 2 = 1], " "), $all[9]
}
pattern functions {
  match $all = //book/tokenize(@tags)
  return join(distinct($all), " "), join(reverse($all), " "), join(subsequence($all, 1.5, 3), " "),
         join(index-of($all, "red"), " "), join(index-of(//book/number(@year), 1450), " "), count(subsequence(//book, 4))
}
pattern aggregates {
  match $prices = //book/number(@price)
  return sum($prices), min($prices), max($prices), avg($prices), count($prices), sum(for $k in 1 to 3 return 1 div 3)
}
pattern dates { return min(//on/date(.)), max(//on/date(.)), join(//on/(date(.) + 1), " ") }
pattern first_member { match $b in //book return concat("[", tokenize($b/@tags), "]", $b/on/year(.) + 1) }
pattern conditions { match $b in //book where tokenize($b/@tags) and not $b/by/starts-with(., "A") return $b/@id }
pattern choice { match $b in //book return join(if $b/on then $b/by/upper-case(.) else (), "+") }
pattern nested { return for $b in //book, $t in tokenize($b/@tags) return <t of="{$b/@id}">{$t}</t> }
pattern nested_order { return join(for $b in //book return $b/by, " "), join(//book/by/string(), " ") }
pattern step_position { return //book[@year = 1450]/concat(@id, ":", position(), "/", last()) }
pattern first_set { match $b in //book return ($b/on, $b/by)[1] }
pattern gaps { return join((1 div 0, 2, 5 mod 0), ",") }
