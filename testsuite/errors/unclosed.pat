pattern string { match $o in //object where $o/title = "Untitled return $o }
pattern next { match $o in //object return "still read" }
pattern element {
  match $o in //object
  return <entry>{$o/title}
}
pattern crossed { return <a><b></a> }
pattern tag { return <a id="1" }
pattern predicate { match $o in //object[year > 1 return $o }
pattern brace {
  match $o in //object return $o
pattern text { return <a>R&D</a> }
pattern after { return $unknown }
