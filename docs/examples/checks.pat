use std
input $people = "people.xml"

pattern titled = mandatory(/object, title)
pattern dated = is_date(/object, made) report warning
pattern materials = allowed(/object, material, ("oil", "canvas", "paper"))
pattern makers = reference(/object/maker/@ref, $people//person, @id)
