pattern step_after_value { return //a/lower-case(.)/b }
pattern step_from_member { match $t in tokenize("a b") return $t/b }
pattern computed_regex { match $a in //a return tokenize($a, string($a/@by)) }
pattern matches_nothing { return replace("a", "b*", "c") }
pattern bad_replacement { return replace("a", "a", "$x") }
pattern bad_flag { return replace("a", "a", "b", "q") }
pattern row_in_where { match $a in //a where position() < 3 return $a }
pattern limit_of_match { match $a in //a limit $a/@n return $a }
pattern key_twice { match $a in //a group by $k = $a/b, $k = $a/c return $k }
pattern report_value { match $t in tokenize("a b") report error $t "bad" }
pattern no_mark { return //a[b = current()/b] }
