# data: ../data/dirty.xml
# The parents and siblings of attributes and text can lie inside each other.
pattern below { return count(//tree//@id/..//q), count(//tree//text()/../descendant-or-self::*:q) }
pattern by_parent { match $p in //p return $p/q }
pattern in_order { return join(//tree//p/@id/../q/@id, " "), join(//tree//text()/following-sibling::*//q/@id, " ") }
