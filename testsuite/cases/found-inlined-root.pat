# data: ../data/nested.xml
# Saxon 9.9 would move a value that depends on the context item into a `where`, and crash.
input $other = "../data/twins.xml"
pattern set { match $t in $other/r/*, $n = $t//k where /r/*[k != $n or @id = $t/@id] return count($n) }
pattern inner { match $t in $other/r/* where //a[k != $t/k or @id > $t/@id] return $t/@id }
pattern index { match $t in $other/r/*, $n = count($t/*) where //a[@id = string($t/@id)][count(*) >= $n] return $n }
pattern present { match $t in $other/r/*, $id = string($t/@id) where exists { $a in //a where $a/@id = $id } return $id }
