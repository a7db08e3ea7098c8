# 40 keys: another record has mine.
pattern skew-another {
  match $a in /catalog/objects/object
  where not exists { $b in /catalog/objects/object where $b/place/country = $a/place/country and not $b is $a }
  return $a/@id
}
