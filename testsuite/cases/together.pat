# data: ../data/courses.xml
# together: ../data/rooms
# refuses: xsltproc rumble
# plan: 3
use std
schema "../data/rooms.xsd"
input $faculty = "../data/courses.xml"
pattern numbers = unique(/room, @no)
pattern total { return count(/), count(//booked), join(//booked[1]/@course, " "), string((//booked)[last()]/@course) }
pattern by_course { match $b in //booked group by $course = $b/@course return <c code="{$course}">{join($b/../@no, " ")}</c> }
pattern no_room { match $c in $faculty//course where not $c/@code = //booked/@course return $c/@code }
pattern own_file { match $b in //booked return count($b/preceding::booked), count(//booked[. << $b]) }
view rooms { mark room { mark @no } }
view sorted { value //booked/@course order by . desc  add count(room) }
view first { copy (//booked)[1] }
view each { in . { add count(.//booked) } }
