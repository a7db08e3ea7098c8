# By two keys, of which one is a number and one is computed.
pattern composite {
  match $a in /catalog/objects/object
  where /catalog/objects/object[year = number($a/year) and substring-after(place/city, " ") = substring-after($a/place/city, " ") and not . is $a]
  return $a/@id
}
