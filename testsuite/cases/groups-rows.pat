# data: ../data/lists.xml
# plan: 3
# refuses: rumble
param $top: number = 2.5
pattern numbered { match $b in //book, $n in $b/by order by $n desc return concat(position(), "/", last(), " ", $n) }
pattern limited { match $b in //book order by number($b/@price) desc limit $top return <b n="{position()}" of="{last()}">{$b/@id}</b> }
pattern none { match $b in //book limit 0 return $b/@id }
pattern missing_limit { match $b in //book limit number(//book[2]/@year) return $b/@id }
pattern more_than_all { match $b in //book where $b/@price limit count(//by) return last() }
pattern one_row { return position(), last() }
pattern in_predicate { match $b in //book[by] return concat(position(), $b/by[position() = last()]) }
pattern separators { match $t in tokenize("a b c") return $t, if position() < last() then "," else () }
pattern inner { match $b in /shelf/book[on] return <b>{ match $n in $b/by return concat(position(), $n) }{position()}</b> }
pattern findings { match $b in //book limit 2 report info $b "number {position()}" }
