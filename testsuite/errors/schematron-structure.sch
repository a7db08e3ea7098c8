<schema xmlns="http://purl.oclc.org/dsdl/schematron" queryBinding="xslt2">
  <include href="absent.sch"/>
  <pattern is-a="nothing"/>
  <pattern>
    <rule><assert test="line">No context</assert></rule>
    <rule context="order"><extends rule="nothing"/><asert test="line">A slip</asert></rule>
  </pattern>
</schema>
