<schema xmlns="http://purl.oclc.org/dsdl/schematron" queryBinding="xslt3">
  <pattern>
    <rule context="order">
      <let name="same" value="deep-equal(line[1], line[2])"/>
      <assert id="differ" test="not($same)">The lines are the same</assert>
      <assert id="mapped" test="map { 1: 2 }(1)">A map</assert>
      <assert id="plain" test="line">No line</assert>
    </rule>
  </pattern>
</schema>
