# data: ../data/dirty.xml
namespace y = "urn:x"
pattern up { match $q in //q return <q id="{$q/@id}" parent="{$q/../@id}" all="{join($q/ancestor::p/@id, " ")}" near="{$q/ancestor::p[1]/@id}"/> }
pattern nested { match $p in //p, $q in $p//q return concat($p/@id, ">", $q/@id) }
pattern once { match $q in //p//q return $q/@id }
pattern sideways { match $q in //q[@id = 3] return join($q/following::*[@id]/@id, " "), join($q/following-sibling::*/@id, " ") }
pattern names { match $e in //y:q | //p[@y:id] return local-name($e), namespace-uri($e) }
pattern texts { match $t in //*:q/text() return $t }
pattern places { return join(//q[1]/@id, " "), (//q)[last()]/@id }
