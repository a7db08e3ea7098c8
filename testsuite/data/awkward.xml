<?xml version="1.0" encoding="UTF-8"?>
<!-- What an inferred schema must not trip over. -->
<a:root xmlns:a="urn:example:a" xmlns:b="urn:example:b" xmlns:xs="http://www.w3.org/2001/XMLSchema"
    xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" a:id="1" id="one" b:id="2020-02-30" xml:space="preserve">
  <plain><a:root><plain/></a:root><b:other><plain>1</plain><a:back n=" 1 "/></b:other></plain>
  <a:n>1</a:n><a:n xsi:nil="true"/><a:n>123456789012345678901234567890</a:n>
  <a:day>2020-02-29+14:00</a:day><a:time>23:59:59.5Z</a:time><a:blank unit="m"> </a:blank><a:blank/>
  <a:x/><a:y/><a:x/><b:other/><a:y/>
  <a:typed xsi:type="xs:integer">5</a:typed><a:typed xsi:type="a:root"><a:größe>2.50</a:größe></a:typed><a:typed>free</a:typed>
  <a:code v="1">7<!-- split -->8</a:code><a:code v="x"><a:code/></a:code><a:nothing xsi:nil="true" why="?"/>
</a:root>
