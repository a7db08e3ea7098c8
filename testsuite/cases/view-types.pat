# data: ../data/manual.xml
schema "../data/manual.xsd"
namespace o = "urn:example:other"

view names_in_three_namespaces { mark manual { mark @lang  mark author { mark team }  mark section { mark @status } } }
# The title of a figure has elements only, and all others are text.
view text_by_parent { mark //title }
view text_by_name { mark manual/section/section/* }
view substitutes { in manual/section/section { mark warning  mark figure/@src } }
view derived_type { mark //figure[@src = "start.mp4"] { mark seconds } }
view wildcard { in manual/extra { mark licence  mark o:note { mark @n  mark o:b } } }
view all_in_wildcard { mark manual/extra/* }
view any_namespace { mark //*:line }
pattern upward { match $t in //seconds return $t/../@src, $t/ancestor::section[1]/@status, $t/preceding-sibling::title/line }
