# data: ../data/twins.xml
# BaseX 9 would find no owner, miss an element's own attribute, give an attribute siblings, and reverse equal keys.
pattern owned { return //a/@id[../@k = "p"] }
pattern own { return count(//a[.//@k = "p"]) }
pattern siblings { return count(distinct(//a/@id | //b)/following-sibling::*) }
pattern stable { match $a in /r/a order by $a desc return string($a/@id) }
