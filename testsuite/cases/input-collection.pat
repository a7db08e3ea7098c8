# data: ../data/courses.xml
# refuses: xsltproc
input $rooms = collection "../data/rooms"
pattern same_number { match $r in $rooms/room where count($rooms/room[@no = $r/@no]) > 1 return count($r/booked) }
pattern no_room { match $c in //course where not $rooms//booked[@course = $c/@code] return $c/@code }
