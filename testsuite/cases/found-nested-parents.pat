# data: ../data/dirty.xml
# Elements that lie inside each other, on which the optimisers of BaseX and Saxon go wrong.
pattern below { return count(//tree//@id/..//q), count(//tree//text()/../descendant-or-self::*:q) }
pattern by_parent { match $p in //p return $p/q }
pattern of_nothing { match $p in //p where forall { $up in $p/parent::p require not $up/@id = 2 } return $p/@id }
pattern in_order { return join(//tree//p/@id/../q/@id, " "), join(//tree//text()/following-sibling::*//q/@id, " ") }
