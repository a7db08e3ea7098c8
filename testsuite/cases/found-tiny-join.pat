# data: ../data/twins.xml
# In a document of fewer than 20 nodes, BaseX 9 would expect its index to find a computed value exactly once.
pattern several { match $a in /r/a return count(/r/a[@k = $a/@k]) }
pattern none { match $a in /r/a where not //a[@k = $a/@id] return $a/@id }
pattern shared { return //a[@k = /r/a[1]/@k]/@id }
