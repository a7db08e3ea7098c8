# data: ../data/edition.xml
# plan: 3
use std
pattern same_doi = unique(//ref, lower-case(doi)) report error $r "{$r/@id}"
pattern names { return distinct(//by/upper-case(.)) }
