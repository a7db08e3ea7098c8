# 40 keys: one with mine differs in a field. None does, so no search can stop early.
pattern skew-differs {
  return count {
    $a in /catalog/objects/object
    where /catalog/objects/object[place/country = $a/place/country]/note != $a/note
  }
}
