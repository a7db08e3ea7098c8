# In a view's predicate.
schema "../catalog.xsd"
view view { mark catalog/objects/object[not creator/@ref = /catalog/people/person/@id] { mark @id } }
