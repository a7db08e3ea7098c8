# data: ../data/courses-invalid.xml
schema "../data/courses.xsd"

view repeated_and_out_of_order { mark faculty { mark people  mark course { mark name  mark phone as @phone } } }
view out_of_place { mark //course/@code }
pattern hunted { match $c in //course return $c/room, $c/course/@code }
