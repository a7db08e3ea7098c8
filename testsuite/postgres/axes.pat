# data: document.xml
namespace x = "urn:x"
input $groups = "../data/groups.xml"
input $rooms = collection "../data/rooms"
def ids($nodes) = join($nodes/@id, " ")

pattern down { match $a in //a return ids($a/b), ids($a//b), ids($a/descendant-or-self::*[@k]), ids($a/x:*), ids($a/*:b) }
pattern up { match $b in //b return ids($b/..), ids($b/ancestor::*), ids($b/ancestor-or-self::b[last()]), ids($b/ancestor::a[1]) }
pattern siblings { match $c in //c return ids($c/preceding-sibling::*[1]), ids($c/following-sibling::*), ids($c/preceding-sibling::*[@k][1]) }
pattern around { match $b in //b return ids($b/following::c), ids($b/preceding::*), ids($b/preceding::*[position() > 2]) }
pattern from_many { return ids(//b/following::*), ids(//c/preceding::b), ids(//b/following-sibling::*), ids(//a//b), ids(//b/../..) }
pattern positions { return ids(//b[1]), ids((//b)[2]), ids((//b | //c)[last()]), ids(//a/*[position() < last()][1]) }
pattern attributes { match $n in //a/@* | //a/b return concat(name($n), "=", $n, "@", $n/../@id), count($n/following::b) }
pattern below_attributes { return count(//a/@*/text()[1]), count(//a/@k/following-sibling::*), ids(//@k/ancestor::a) }
pattern texts { match $t in //a/text() | //*:e/text() return $t, count($t/preceding-sibling::text()) }
pattern root { return count(/r/..), count(/r/../..), string-length(/), <all>{/r/..}</all> }
pattern names { match $e in //größe | //ሀ[@ሀ] | //a_xb | //x:b return name($e), local-name($e), namespace-uri($e) }
pattern documents { match $n in $rooms/* | $groups/* | /r/a return name($n), count($n/following::*), $n << $groups, count($n/../..) }
pattern one_input { match $g in $groups/groups/group return $g/@name }
