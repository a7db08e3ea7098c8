<?xml version="1.0" encoding="UTF-8"?>
<library xmlns="urn:example:library">
  <book id="b1">
    <title>Tides</title>
    <published><year>2011</year><city>Bergen</city></published>
    <loan reader="r7"/><loan reader="r2"/>
  </book>
  <book id="b2">
    <title>Moss</title>
    <published><year>1987</year></published>
  </book>
  <book id="b3">
    <title>Bridges</title>
    <published><year>2020</year></published>
  </book>
</library>
