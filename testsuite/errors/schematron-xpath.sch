<schema xmlns="http://purl.oclc.org/dsdl/schematron" queryBinding="xslt2">
  <pattern>
    <rule context="order">
      <assert test="count(line) &gt; 0 and and total">Syntax</assert>
      <assert test="cbc:ID">An unknown prefix</assert>
      <assert test="$limit &lt; total">An unknown variable</assert>
      <assert test="starts-with(@id)">Too few arguments</assert>
      <assert test="matches(@id, '[a-')">A broken regular expression</assert>
    </rule>
  </pattern>
</schema>
