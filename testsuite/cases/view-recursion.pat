# data: ../data/manual.xml
schema "../data/manual.xsd"

# A node comes once for each mark, however many ways lead to it.
view once { in //section { mark //para } }
# The paragraph of s1 that follows s2 comes after what s2 gives.
view nested_order { in //section { mark para  mark warning } }
view outline { mark //section { mark @id  mark section/title as below } }
view spelled_out { mark manual/section { mark section { mark title } } }
view deep_beside_child { in manual { mark //warning  mark title  mark section/title as heading } }
view own_and_deep_attributes { mark manual/section[1] { mark //@id } }
view self_and_below { in manual/section/para { mark . as whole  mark //em } }
