<orders xmlns:x="urn:extra" xml:lang="en-GB">
  <customer id="c1" vat="SE556036079301">Berg</customer>
  <customer id="c2" vat="se12">O'Hara &amp; Sons</customer>
  <order id="o1" customer="c1" issued="2024-02-28" sent="2024-03-01T00:30:00+02:00">
    <line n="1"><price>0.1</price><quantity>3</quantity></line>
    <line n="2"><price>0.2</price><quantity>1</quantity></line>
    <total currency="EUR">0.50</total>
    <x:note>Leave <b>at the</b> door<!-- ring twice --></x:note>
  </order>
  <order id="o2" customer="c9" issued="2024-02-30" draft="yes">
    <line n="1"><price>5,00</price><quantity>2</quantity></line>
    <line n="1"><price>7</price><quantity/></line>
    <total currency="XXX">10</total>
    <total currency="EUR">17</total>
  </order>
  <order id="o3" customer="c2" issued="2023-12-31">
    <total currency="SEK">1e2</total>
  </order>
</orders>
