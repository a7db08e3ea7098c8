# data: ../data/museum.xml
use std
input $terms = "../data/terms.xml"

pattern mandatory = mandatory(//object, title)
pattern filled = filled(//object[title], title)
pattern any_of = any_of(//object, title | caption)
pattern requires = requires(//object, @loan, @until)
pattern cardinality = cardinality(//object[@by], tag, 1, 2)
pattern allowed = allowed(//object, @kind, ("print", "map"))
pattern vocabulary = allowed(//object, tag, $terms//term)
pattern forbidden = forbidden(//object, country, ("France", "Prussia"))
pattern containing = containing(//object, inv, "INV-")
pattern length = length(//object, tag, 2, 3)
pattern range = range(//object[@id], year, 1634, 2026)
pattern is_number = is_number(//object, year/text())
pattern is_date = is_date(//person, born)
pattern date_range = date_range(//person, born | died, "1650-01-01", "1660-01-01")
pattern before = before(//person, born, died)
pattern no_repeats = no_repeats(//object, tag)
pattern unique = unique(//object, inv)
pattern unique2 = unique2(//object, title, year)
pattern unique3 = unique3(//object, city, country, year)
pattern dependency = dependency(//object, city, country)
pattern reference = reference(//object/@by, //person, @id)
pattern referenced = referenced(//person, @*:id, //@by)
pattern milder = mandatory(//object[@kind = "relic"], caption) report warning
pattern reworded = mandatory(//object[@id], title) report info $o "give {$o/inv} a title"
