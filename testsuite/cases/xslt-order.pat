# data: ../data/dirty.xml
# Keys that need templates, several variables, and missing keys in both directions.

pattern up { match $n in //n order by number($n) return $n/@id }
pattern absent_and_empty { match $r in //twins/r order by $r/k desc return count($r/preceding-sibling::r) }
pattern by_date { match $d in //d order by date($d), $d/@id desc return $d/@id }
pattern by_time { match $t in //t order by time($t) return $t/@id }
pattern two_variables { match $p in //p, $q in $p//q order by $q/@id desc, count($p/*) return <m p="{$p/@id}" q="{$q/@id}"/> }
pattern by_name { match $p in //p, $size = count($p//*) order by $size desc return <p xmlns="urn:d" size="{$size}">{$p/q[1]}</p> }
