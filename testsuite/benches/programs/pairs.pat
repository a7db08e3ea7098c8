# Between two variables, by a key that has many values.
pattern pairs {
  match $p in /catalog/people/person, $o in /catalog/objects/object
  where $o/creator/@ref = $p/@id and $o/year = 1500
  return concat($p/@id, " ", $o/@id)
}
