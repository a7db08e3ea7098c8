# data: ../data/dirty.xml
namespace xs = "urn:x"
pattern by_default {
  match $p in //p[@id = 4]
  return <a xmlns="urn:new" n="{count($p/q)}"><b>{$p/q}</b><{"c"}/><d xmlns=""><{"e"}/></d></a>
}
pattern by_prefix { return <xs:a xs:k="1" xmlns:o="urn:o" o:k="2" xml:lang="en">{count(//xs:q)}</xs:a> }
pattern later_wins { match $p in //p[@xs:id] return <a id="old" {$p/@*} {"id"}="new" {//q/@id}/>, <b {$p/@id} id="new"/> }
pattern computed { match $w in //w[position() = (3, 5, 9)] return <{$w} {"xmlns"}="x" {""}="y"/> }
pattern mixed { match $q in //xs:q return <m>{$q/text() | $q/b | $q/@id}</m>, $q/text() | $q/b }
pattern text {
  return <t a="{{&lt;}}&#10;""'">  {1}{2}, {"a", "b"} {" "}<!-- gone --><![CDATA[<&>]]>&#32;# {{x}} ]]&gt; (: :)</t>
}
pattern root { match $r in //match/order/../.. return count($r/..), <r>{ match $i in //match/text order by true() return $i/text() }</r> }
