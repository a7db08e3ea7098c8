# data: ../data/nested.xml
# After one part of an `or` on text, BaseX 9 would look for attributes in its index of texts too.
pattern literals { return //a[k = "p" or @id = "4"]/@id }
pattern condition { match $a in //a where $a/k/text() = "q" or $a/@id = "4" return $a/@id }
pattern nested { return //a[(k = "p" and @id = "1") or @id = "4"]/@id }
pattern joined { match $b in //b return //a[k/text() = $b/k or @id = $b/a/@id]/@id }
pattern united { return (//a[k/text() = "q"] | //a[@id = "4"])/@id }
pattern texts { return //a[k = "q" or k/text() = "p"]/@id }
