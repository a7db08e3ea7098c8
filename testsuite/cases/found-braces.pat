# data: ../data/nested.xml
# Saxon 13 would read what follows a doubled brace in an attribute as an expression.
pattern json { match $b in //b return <t json="{{&quot;id&quot;: {$b/@id}}}"/> }
pattern open { return <t quote="{{'" comment="{{ (: "/> }
