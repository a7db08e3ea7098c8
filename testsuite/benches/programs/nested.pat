# Through nested quantifiers.
pattern nested {
  match $a in /catalog/objects/object
  where exists { $x in $a/inventory where exists { $b in /catalog/objects/object[not . is $a] where exists { $y in $b/inventory[. = $x] } } }
  return $a/@id
}
