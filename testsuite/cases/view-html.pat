# data: ../data/courses.xml
schema "../data/courses.xsd"
output html

view list { mark faculty as ul { mark course[phone] as li { value @code as @id  value phone  add <br/> } } }
