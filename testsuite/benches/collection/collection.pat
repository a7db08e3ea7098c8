use std
input $authority = "authority.xml"

pattern titled = mandatory(//object, title)
pattern lent = requires(//object, borrower, due)
pattern creators = cardinality(//object, creator, 1, 3)
pattern kinds = allowed(//object, @kind, ("painting", "print", "map"))
pattern prefixed = containing(//object, inventory, "INV-")
pattern years = is_number(//object, year)
pattern period = range(//object, year, 1401, 2026)
pattern tags = no_repeats(//object, tag)
pattern inventories = unique(//object, inventory)
pattern makers = reference(//object/creator/@ref, $authority/people/person, @id)
