<!-- data: ../data/orders.xml -->
<schema xmlns="http://www.ascc.net/xml/schematron">
  <pattern name="Sums">
    <rule context="order">
      <assert id="sum" test="sum(line/price) &gt;= 0">The sum is <value-of select="sum(line/price)"/></assert>
      <report id="first" test="total + 1 &gt; 10">The first total is <value-of select="total"/></report>
      <report id="as-numbers" test="'9' &lt; total[2]">Text is compared as numbers</report>
      <report id="counted" test="count(total) &gt; boolean(line) and line">A boolean is ordered as a number</report>
      <report id="as-booleans" test="line = false()">A set is compared as a boolean</report>
    </rule>
  </pattern>
</schema>
