# data: ../data/nested.xml
# BaseX 9 would drop the `-or-self` on a path that starts at an attribute, a text or a variable for the root.
pattern owner { match $id in //@id where $id/..//@id = "2" return string($id) }
pattern named { match $id in //@id, $owner in $id/.. where $owner//@id = "4" return string($id) }
pattern text { match $t in //k/text() where $t/../ancestor-or-self::k return string($t) }
pattern root { match $root = / return count($root/r/a//@id) }
