# data: ../data/nested.xml
# BaseX 9 would drop the `-or-self` after a condition that it looks up in its index of texts.
pattern attributes { match $k in //k return count(//*[k/text() = $k]//@id) }
pattern firsts { match $k in //k return count(//*[k/text() = $k]//k[1]) }
pattern upward { match $k in //k return count(//*[k/text() = $k]/ancestor-or-self::a) }
pattern named { match $k in //k, $all = //*[k/text() = $k] return count($all/descendant-or-self::a) }
