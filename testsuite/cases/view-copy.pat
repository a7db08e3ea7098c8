# data: ../data/courses.xml
schema "../data/courses.xsd"

view enriched {
  copy faculty {
    drop people
    drop //phone
    drop course/run/@by
    copy course/lead as head { add { match $l in ., $p in //person where $p/@id = $l/@ref return $p/@surname } }
  }
}
