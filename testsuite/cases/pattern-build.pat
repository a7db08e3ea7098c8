# data: ../data/courses.xml
pattern summary {
  match $c in //course
  return concat(normalize-space($c/name), " (", $c/@code, "): ", join($c/run/@term, ", "))
}
pattern attribute_to_element {
  match $c in //course[phone]
  return <entry>{ $c/name }{ if $c/phone/@area then <area>{$c/phone/@area}</area> else () }<phone>{$c/phone/text()}</phone></entry>
}
pattern element_to_attribute { match $p in //phone return <entry country="0049" number="[0049] {$p/@area}-{$p}"/> }
pattern computed_name { match $r in //course[@code = "ST1"]/run return <{concat("run by ", $r/@by)} {$r/@term}="yes"/> }
pattern joined {
  match $l in //lead, $p in //person where $p/@id = $l/@ref
  return <lead {$l/@*} {$p/@group}>{$p/@surname}, {$p/@initials}</lead>
}
pattern grouped {
  match $t in distinct(//run/@term), $courses = //course[run/@term = $t]
  order by $t desc
  return <term id="{$t}" courses="{count($courses)}" credits="{sum($courses/credits/@amount)}"/>
}
pattern pages { match $c in //course[run] return <h1>{$c/@code}</h1> into "{$c/@code}.html" }
