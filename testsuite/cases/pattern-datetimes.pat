# data: ../data/dirty.xml
pattern old_year { match $s in //s where $s < datetime("2020-01-01T00:00:00Z") return $s/@id }
