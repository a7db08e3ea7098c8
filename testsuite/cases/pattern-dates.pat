# data: ../data/dirty.xml
pattern no_date { match $d in //d where missing(date($d)) return $d/@id }
pattern since { match $d in //d where $d >= date("2020-01-01") order by date($d) desc return $d/@id }
pattern late { match $t in //t where $t > time("12:00:00") return $t/@id }
