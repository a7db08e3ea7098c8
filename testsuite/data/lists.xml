<?top first?><!-- before --><shelf>
  <book id="b1" tags="old red" year="1450" price="10.10" n="3"><title>Straße der Σοφίας</title><by>Ann</by><by>Bob</by><on>2024-03-01</on></book>
  <book id="b2" tags=" red&#9;blue red " year="ca. 1500" price="20.20" n="1e1"><title>ΟΔΟΣ Ёж</title><by>Bob</by><on>2023-12-31</on><on>soon</on></book>
  <book id="b3" tags="" year="1450" n="2.5"><title>a,b,,c,</title><?keep me?>text<!-- note --><by>ann</by></book>
  <book id="b4" year="1999" price="5"><title>one
two $1 \</title><book id="b5" tags="blue" year="1450" price="0.5"><by>Cy</by></book><by>Dee</by></book>
  <code>4006381333931</code><code> 978-3-16-148410-0 </code><code>96385074</code><code>4006381333932</code><code>40063813339x1</code><code/>
  <iban>DE89370400440532013000</iban><iban>GB82 WEST 1234 5698 7654 32</iban><iban>MT84MALT011000012345MTLCAST001S</iban>
  <iban>DE88370400440532013000</iban><iban>gb82west12345698765432</iban><iban>1289370400440532013000</iban><iban/>
  <see to="#b1 b2"/><see to="#b9 other.xml#b8 urn:b7 #b3 b6"/>
</shelf><!-- after -->
