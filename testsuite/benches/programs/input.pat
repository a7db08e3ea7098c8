# Against another input.
input $authority = "catalog.xml"
pattern input { match $r in /catalog/objects/object/creator/@ref where not $r = $authority/catalog/people/person/@id return $r }
