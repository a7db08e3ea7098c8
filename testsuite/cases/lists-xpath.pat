# data: ../data/edition.xml
# plan: 3
# refuses: rumble
pattern x1 { return some $r in //ref satisfies empty($r/doi) }
pattern x2 { return every $r in //rdg satisfies exists($r/@n) }
pattern x3 { return string-join(for $r in //ref return string($r/@id), "+") }
pattern x4 { return count(//ref[(doi)[1] eq "10.5555/x.2"]) }
pattern x5 { return count(//*[@n castable as xs:integer]) }
pattern x6 { return count(//ref except //ref[doi]) }
pattern x7 { return sum(//rdg/xs:decimal(@n)) }
pattern x8 { return count(distinct-values(//doi/substring(., 1, 7))) }
