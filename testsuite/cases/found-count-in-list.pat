# data: ../data/nested.xml
# BaseX 9 would take `count(…) <= (1, 2)` to be false for a count of 0.
pattern at_most { return //a[count(k) <= (1, 2)]/@id }
pattern mirrored { match $a in //a, $limits = (1, 2) where $limits >= count($a/k) return $a/@id }
