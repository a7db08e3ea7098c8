# data: ../data/lists.xml
# plan: 3
# refuses: rumble
pattern quantifiers {
  match $b in //book
  where some $b in $b/by, $c in $b/../by satisfies $b lt $c
  return $b/@id, every $t in tokenize($b/@tags) satisfies $t ne "blue"
}
pattern tests { match $b in //book return concat(exists($b/on), empty(number($b/@year)), boolean(string($b/@tags)), boolean(count($b/on))) }
pattern casts { match $n in //@n return <n i="{xs:integer($n)}" d="{xs:decimal($n)}" f="{xs:double($n)}" cut="{xs:integer(-number($n))}"/> }
pattern castable { match $b in //book return concat($b/on castable as xs:date, $b/on castable as xs:date?, $b/@year castable as xs:integer) }
pattern sets { return join((//book intersect //book[by = "Bob"] except //book[1] union //book[4])/@id, " ") }
pattern others {
  return string-join(distinct-values(data(//@year))), year-from-date(xs:date(//on)), round-half-to-even(2.5), fn:count(//by),
         xs:boolean("1"), "7" cast as xs:integer + 1
}
