# data: ../data/courses.xml
# The function for a copy with edits calls its parameter so.
schema "../data/courses.xsd"
view named { copy faculty { drop *  drop text()  add { match $element in course[1] return <n>{name(.)}</n> } } }
