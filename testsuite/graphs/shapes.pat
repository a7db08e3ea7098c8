use std
schema "../data/courses.xsd"
input $loans = "rooms.xml"

pattern nested {
  match $r in $loans/catalog/room[@open = "yes"], $objects = $r/object, $n = count($objects)
  where $n > 2
    and (not exists { $g in $r/guard }
           or forall { $o in $objects
                       where $o/value > 1000
                       require exists { $l in $loans//loan where $l/@ref = $o/@id and $l/@until < $r/@closes } })
  return <room id="{$r/@id}">{ match $t in $objects/title order by $t return $t }</room>
}

pattern ids = unique($loans//object, @id)

pattern stays_text {
  match $a in $loans//a, $b in $a/following-sibling::b[@k = $a/@k][1]
  where ($a/@x = "<b>&amp; ""\N"" `x` **y** $$z$$ fa:fa-car #35;" implies $b/@y) and count { $c in $b/c } > 2
  report warning $b "</text> {$a}"
}

view names { in * { mark *[@*] as entry { value .//text() } } }
