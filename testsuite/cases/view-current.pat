# data: ../data/courses.xml
# plan: 3
schema "../data/courses.xsd"

view not_the_shortest { in faculty { value course[../course/credits[@amount < current()/credits/@amount]]/@code } }
