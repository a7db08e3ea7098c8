# data: ../data/courses.xml
# Generated code has variables and tables of these names too.
input $t = "../data/terms.xml"
pattern table { return count($t//*/text()) = count(//*/text()), count(//course/code/text()) < 0 }
pattern numbered {
  return <r>{ match $x = string(//course/@code) return $x = $x }{
    match $x = string(//course/@code) return $x = $x, count { $x2 in //course/@code where $x2 != $x } > 0 }</r>
}
pattern remainder { match $f in /*, $unit = count($f) + 6.5 return $unit mod 2, $unit }
pattern rounded { return round(count(/*)) }
