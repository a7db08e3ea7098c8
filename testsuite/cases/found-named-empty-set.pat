# data: ../data/nested.xml
# Saxon 9.9 would fail on what follows a variable that it finds to be empty.
pattern named { match $a in //a, $none = $a/@id/@k return count(($none[1])[position() > 1]), count($none[k]/a[//b]) }
