# data: ../data/lists.xml
# plan: 3
# refuses: rumble
use std
pattern codes = is_gtin(/shelf, code)
pattern accounts = is_iban(/shelf, iban)
pattern links = pointers(//see/@to, //book, @id)
pattern years = unique_within(//*, book, @year)
pattern authors = unique(//book, by/lower-case(.))
pattern computed = allowed(//book, upper-case(by), ("ANN", "BOB"))
pattern no_value = unique(//book, normalize-space(on))
pattern tags = no_repeats(//book, tokenize(@tags))
pattern path { match $b in //book where missing(number($b/@price)) or $b/@price < 1 report info $b/@price "{$b/@id}" }
