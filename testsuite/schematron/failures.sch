<!-- data: ../data/orders.xml -->
<!-- refuses: xsltproc -->
<schema xmlns="http://purl.oclc.org/dsdl/schematron" queryBinding="xslt2">
  <pattern id="orders">
    <rule context="order">
      <let name="sum" value="sum(line/(xs:decimal(price) * xs:integer(quantity)))"/>
      <assert id="sum" test="not(line) or $sum = xs:decimal(total)">The lines give <value-of select="$sum"/></assert>
      <assert id="one-total" test="normalize-space(total)">No total</assert>
      <assert id="date" test="xs:date(@issued) ge xs:date('2024-01-01')">Too old</assert>
      <assert id="guarded" test="@issued castable as xs:date and year-from-date(@issued) = 2024">Not of 2024</assert>
      <report id="each-line" test="line and 10 idiv (count(line) - 2) = 1">Never</report>
    </rule>
  </pattern>
  <pattern id="prices">
    <rule context="line[xs:decimal(price) gt 1]"><report id="dear" test="true()">Dear: <value-of select="price"/></report></rule>
    <rule context="line"><assert id="cheap" test="number(price) lt 1">Not cheap: <value-of select="number(price)"/></assert></rule>
  </pattern>
</schema>
