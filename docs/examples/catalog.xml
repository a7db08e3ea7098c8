<catalog>
  <objects>
    <object id="o1">
      <title>View of the Harbour</title>
      <place><city>Genoa</city><country>Italy</country></place>
      <year>1634</year>
    </object>
    <object id="o2">
      <title>Still Life with Lemons</title>
      <place><city>Genoa</city><country>France</country></place>
      <year>ca. 1700</year>
    </object>
    <object id="o3">
      <place><city>Delft</city><country>Netherlands</country></place>
      <year>2661</year>
    </object>
  </objects>
</catalog>
