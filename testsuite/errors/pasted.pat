use std
pattern quote { return <a b=“1”/> }
pattern space { return <a b="1"/> }
pattern bound = range(//o, n, 1, "9,5")
pattern message = mandatory(//o, t) report warning "no title"
