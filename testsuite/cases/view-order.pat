# data: ../data/courses.xml
schema "../data/courses.xsd"

view across_parents { mark faculty/course/run order by @term desc, @by { mark @term  mark @by } }
view in_each_parent { in faculty/course { mark run order by @term desc { mark @term } } }
view as_written { mark faculty { mark course order by @code { mark @code }  mark people } }
view sorted_in { in faculty/course order by number(credits/@amount) desc { mark phone  mark @code  add <end/> } }
view missing_key_last { mark faculty/course order by phone/@area desc { mark @code } }
view sorted_owners { mark //person/@initials order by . }
view joined { mark //course[lead/@ref = //person[@group = "DB"]/@id] { add { match $r in run return count(../course) } } }
