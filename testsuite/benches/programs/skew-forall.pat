# 40 keys, under forall.
pattern skew-forall {
  return count {
    $a in /catalog/objects/object
    where forall { $b in /catalog/objects/object where $b/place/country = $a/place/country require $b/note = $a/note }
  }
}
