param $format: string = "x"
pattern bracket { match $i in //id where matches($i, "^[a-z+$") return $i }
pattern boundary { match $i in //id where matches($i, "\bword") return $i }
pattern computed { match $i in //id where matches($i, $format) return $i }
pattern flag { match $i in //id where matches($i, "a", "x") return $i }
