# Under or.
pattern either {
  return count {
    $a in /catalog/objects/object
    where exists { $b in /catalog/objects/object where ($b/inventory = $a/inventory or $b/title = $a/title) and not $b is $a }
  }
}
