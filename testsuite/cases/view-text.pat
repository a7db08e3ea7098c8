# data: ../data/courses.xml
schema "../data/courses.xsd"
output text

view lines { in faculty/course[phone] { value @code  mark phone { add "!" } } }
view whole { mark faculty { value //em  value //person/@id } }
