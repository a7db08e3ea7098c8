<?xml-stylesheet href="letters.css"?>
<!-- Made up. -->
<edition xmlns:x="urn:extra" xml:lang="en">
  <person id="ada">Ada</person><person id="max">Max &amp; Moritz</person>
  <letter n="2" date="1843-07-10">
    <head>On engines</head>
    <p>Dear <name ref="max">M.</name>, it <hi rend="italic">weaves <hi rend="bold">all</hi></hi><note>sic</note> &lt;patterns&gt;.<!-- check --></p>
    <list type="ordered"><item n="10">ten</item><item n="9">nine<list><item>inner</item></list></item><item>none</item></list>
  </letter>
  <letter n="1" x:n="one" date="1842">
    <head>On <hi>rain</hi></head>
    <p rend="indent" x:rend="wide">To <name ref="ada">A.</name> and <name ref="nobody">N.</name><?page 2?><lb/>at <measure>0.1</measure>, <measure>0.20</measure>, <measure>n/a</measure></p>
    <x:p>foreign <p xmlns="urn:other">deep <plain xmlns=""/></p></x:p>
  </letter>
</edition>
