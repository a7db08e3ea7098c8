<pattern xmlns="http://purl.oclc.org/dsdl/schematron" abstract="true" id="unique">
  <rule context="$item">
    <report id="repeated" test="$field = preceding-sibling::$item/$field">Again <value-of select="$field"/></report>
  </rule>
</pattern>
