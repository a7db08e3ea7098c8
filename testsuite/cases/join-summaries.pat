# data: ../data/joins.xml
# What is asked of the records with one key, where keys repeat, are many, are empty or are absent.
pattern another { match $a in //o where //o[k = $a/k and not . is $a] return $a/@id }
pattern differs { match $a in //o where //o[k = $a/k]/f != $a/f return $a/@id }
pattern another_differs { match $a in //o where //o[k = $a/k and not . is $a and f != $a/f] return $a/@id }
pattern greater { match $a in //o where //o[k = $a/k and n > $a/n] return $a/@id }
pattern not_equal { match $a in //o where //o[k = $a/k and not f = $a/f] return $a/@id }
pattern how_many { match $a in //o return count(//o[k = $a/k]) }
pattern how_many_others { match $a in //o return count(//o[k = $a/k and not . is $a]) }
pattern others_in_rooms { match $a in //o return count(//room/o[f][k = $a/k and not . is $a]) }
pattern how_many_differ { match $a in //o return count(//o[k = $a/k and f != $a/f]) }
pattern totals { match $a in //o, $same = //o[k = $a/k] return <t sum="{sum($same/n)}" max="{max($same/n)}" by="{count($same/by)}"/> }
pattern average { match $k in distinct(//k) return avg { $o in //o where $o/k = $k return $o/n * 2 } }
pattern kinds { match $k in distinct(//k) return count(distinct(//o[k = $k]/f)) }
pattern no_key { match $a in //o where not //o[n > $a/n] and $a/n > //p/no return $a/@id }
pattern no_key_differs { match $p in //p where $p/born != date("1950-01-01") or $p/@city != //p/@city return $p/name[1]/text() }
pattern rank { match $a in //o[n > 4] return count(//o[n > $a/n]) }
