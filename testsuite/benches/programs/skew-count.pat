# 40 keys: how many have mine.
pattern skew-count {
  match $a in /catalog/objects/object, $same = /catalog/objects/object[place/country = $a/place/country]
  where count($same) * 100 < count(/catalog/objects/object)
  return $a/@id
}
