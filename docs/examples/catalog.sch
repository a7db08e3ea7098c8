<schema xmlns="http://purl.oclc.org/dsdl/schematron" queryBinding="xslt2">
  <pattern id="objects">
    <rule context="object">
      <assert id="titled" test="title">An <name/> needs a title.</assert>
      <report id="future" role="warning" test="xs:integer(year) gt 2026">
        <value-of select="year"/> is in the future.
      </report>
    </rule>
  </pattern>
</schema>
