# data: ../data/edition.xml
# plan: 3
# refuses: rumble
use std
pattern same_doi = unique(//ref, lower-case(doi)) report error $r "{$r/@id}"
pattern names { return distinct(//by/upper-case(.)) }
