schema "../data/courses.xsd"
input $other = "../data/groups.xml"

def room($c) = $c/room/number
pattern hunting { match $c in //course where room($c) return $c/nmae, $c/../following-sibling::course }
pattern first_of_several { match $c in //course return concat($c/name, $c/run/@term), string-length(//name) }
pattern quiet {
  match $c in //course, $g in $other//group
  return string($c/run[1]/@term), string(//person[@id = $c/lead/@ref]/@surname), string(($c//em)[1]/../../name), string($g/member)
}
