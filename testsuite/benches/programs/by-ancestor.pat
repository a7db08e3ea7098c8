pattern by_ancestor {
  match $c in //creator
  where not $c/ancestor::catalog/people/person[@id = $c/@ref]
  return $c/@ref
}
