<museum>
  <person id="p1"><born>1600-05-01</born><died>1660-01-01</died></person>
  <person id="p2"><born>1700-01-01</born><died>1650-12-31</died></person>
  <person xml:id="p3"><born>1700-02-30</born><died>1650-01-01</died></person>
  <object id="o1" by="p1" kind="print">
    <inv>INV-1</inv><title>Harbour</title><city>Genoa</city><country>Italy</country><year>1634</year><tag>sea</tag><tag>ship</tag>
  </object>
  <object id="o2" by="p9" kind="relic" loan="yes">
    <inv>INV-1</inv><title> </title><city>Genoa</city><country>France</country><year>ca. 1700</year><tag>sea</tag><tag>sea</tag><tag>x</tag>
  </object>
  <object by="p1" kind="print" loan="yes" until="2030">
    <inv>3</inv><caption>A caption that is rather long</caption><city>Delft</city><country>Holland</country><year>2661</year>
  </object>
  <object id="o4"><inv>INV-4</inv><city>Delft</city><country>Holland</country><year>2661</year></object>
  <object id="o5"><inv>INV-5</inv><title>Harbour</title><city>Delft</city><country>Holland</country><year>1634</year></object>
</museum>
