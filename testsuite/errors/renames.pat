schema "../data/courses.xsd"

view twice { copy faculty { copy course as lecture  copy *[@code] as entry } }
view nested { copy faculty { copy .//name as label  copy course { copy name as title } } }
view apart { copy faculty { copy course[1] as first  copy course[2] as second  copy course/name as title } }
