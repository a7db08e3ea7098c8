<?xml version="1.0" encoding="UTF-8"?>
<!-- 😀 <awkward/> -->
<!DOCTYPE awkward [
  <!-- it's ]> -->
  <!ENTITY space " ">
  <!ENTITY word "a ]> b">
]>
<awkward xmlns:x="urn:x">
  <t z="1" b="a ]]> b" x:c='"3"'><i>one</i> <i>two</i>&space;<i>three</i>&#32;<i/></t>
  <t y="1" a="2">a<![CDATA[ <b z="1" a="2"> ]]>&word;<!-- <c> <d> -->c<?pi <e> <f>?><![CDATA[ ]]></t>
  <t> </t>
  <t>&#160;a&#x2003; b&#13;</t>
  <t>ab&#10;</t>
  <t>😀é٣_</t>
  <t>Ab&#x2028;</t>
  <in xmlns="urn:in"><x:deep><deeper/></x:deep></in>
  <n>0.1234567890123455</n><n>1.000000000000005</n><n>1e23</n><n>-2.5e-30</n><n>&#160;1</n><n>-0</n>
  <d>&#160;2020-01-01</d><d> 2020-01-01Z </d><d>2020</d><d/>
</awkward>
<!-- after -->
