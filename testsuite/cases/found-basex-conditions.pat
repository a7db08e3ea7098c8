# data: ../data/nested.xml
# BaseX 9 would take each `and` here for an `or`, and drop the `-or-self`.
pattern known { match $x in //*[k = //a/k and */@id = //b/*/@id] return $x/@id }
pattern present { return count(//*[not missing(max(@id)) and not missing(max(*/@id))]) }
pattern inside { match $x in /r/a/descendant-or-self::a where $x/k return $x/@id }
pattern around { return count((//a/ancestor-or-self::a)[k]) }
pattern merged { match $x in //*[@id], $t in $x/* return count { $id in $x/@id where $id/@k } + number($t/@id), name($t) }
