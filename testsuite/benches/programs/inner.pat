# In a nested query, by way of a later variable.
pattern inner {
  match $p in /catalog/people/person[born = 1500]
  return <person id="{$p/@id}">{ match $o in /catalog/objects/object, $c in $o/creator where $c/@ref = $p/@id return $o/title }</person>
}
