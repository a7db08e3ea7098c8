<?xml-stylesheet href="letters.css"?><!-- Made up. --><edition xmlns:x="urn:extra" xml:lang="en">
  <person id="ada">Ada</person><person id="max">Max &amp; Moritz</person>
  <letter n="2">
    <title>On engines</title><head seen="yes">On engines</head>
    <p>Dear <name key="Max &amp; Moritz">M.</name>, it <hi><rend>italic</rend>weaves <hi><rend>bold</rend>all</hi></hi> &lt;patterns&gt;.</p>
    <list type="ordered"><item n="10">ten</item><item><was>9</was>nine<list><item>inner</item></list></item><item>none</item></list>
  </letter>
  <letter n="1">
    <title>On <hi>rain</hi></title><head seen="yes">On <hi>rain</hi></head>
    <p><rend>indent</rend>To <name key="Ada">A.</name> and <?page 2?><lb/>at <measure>0.1</measure>, <measure>0.20</measure>, <measure>n/a</measure></p>
    <x:p>foreign <p xmlns="urn:other">deep <plain xmlns=""/></p></x:p>
  </letter>
</edition>
