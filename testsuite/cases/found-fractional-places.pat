# data: ../data/nested.xml
# Saxon 9.9 would fail to round a place below a half.
pattern start { return substring("abc", 0.1), substring(string(//k), 0.1, 2) }
pattern length { match $k in //k return substring($k, 1, 0.1), substring("abc", $k/../@id, 1.5) }
