# data: ../data/mixed.xml
# Saxon 9.9 would believe that the parents of text cannot nest, and neither sort nor merge what lies below them.
pattern once { return count(//text()/..//k) }
pattern in_order { return join(//text()/../k/@id, " ") }
