# data: ../data/nested.xml
# In XSLT 1.0, Saxon 9.9 would take a rounded count for an integer, and then compute a double.
pattern absolute { return abs(floor(count(//a))), abs(ceiling(count(//k))) }
pattern position { match $a in //a return count(//a[position() >= ceiling(count($a/k))]) }
pattern named { match $a in //a, $n = floor(count($a/*)) return $n + 0.5, $n }
