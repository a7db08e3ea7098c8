# data: ../data/nested.xml
# XPath 1.0 allows no predicate after `..`, and the longer form must keep the brackets of the union.
pattern filtered { return count((/r/b | //k/..)[k]) }
