# data: ../data/courses.xml
# flags: --assume-valid
schema "../data/courses.xsd"

view phones { mark //course { mark //em  mark //phone/@area } }
pattern leads { match $p in //person where $p/@id = //lead/@ref return $p/@surname }
