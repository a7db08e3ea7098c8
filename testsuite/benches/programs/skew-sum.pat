# 40 keys: a sum over the records with mine.
pattern skew-sum {
  return count {
    $a in /catalog/objects/object
    where $a/year * 100 > sum { $b in /catalog/objects/object where $b/place/country = $a/place/country return $b/year } div 100
  }
}
