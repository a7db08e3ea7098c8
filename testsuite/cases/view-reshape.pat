# data: ../data/courses.xml
schema "../data/courses.xsd"

view sorted {
  mark faculty as list {
    mark course order by number(credits/@amount) desc {
      mark phone as @phone
      mark @code as code
      add <runs>{count(run)}</runs>
    }
  }
}
