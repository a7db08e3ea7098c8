# data: ../data/courses.xml
schema "../data/courses.xsd"

view twice { in faculty/course[2] { mark name as b  mark name as a } }
view by_predicate { in faculty { mark course[phone]/@code  mark course[credits/@amount > 7]/name } }
view first_and_last { in faculty/course { mark run[last()] as last { mark @term }  mark run[1] as first { mark @term } } }
view star_beside_name { in faculty/course[3] { mark credits as c  mark * } }
view united { mark faculty/course[2]/(phone | name | @code) }
view whole_set { mark (//run)[4]/@term  mark distinct(//person/@group) as group }
view whole_set_for_each { in //course { mark (//run)[2] { mark @by } } }
view mixed_content { mark //about { mark em as b  value text() } }
view bare_text { value faculty/course/@code }
view root_with_predicate { mark faculty[people] }
