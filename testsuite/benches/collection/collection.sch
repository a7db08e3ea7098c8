<schema xmlns="http://purl.oclc.org/dsdl/schematron" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:key name="inventory" match="object" use="inventory"/>
  <xsl:key name="person" match="person" use="@id"/>
  <phase id="local"><active pattern="records"/></phase>
  <pattern id="records">
    <rule context="object">
      <assert id="titled" test="title">no title</assert>
      <assert id="lent" test="due or not(borrower)">no due date</assert>
      <assert id="creators" test="creator and not(creator[4])">not 1 to 3 creators</assert>
      <assert id="kinds" test="@kind = 'painting' or @kind = 'print' or @kind = 'map'">unknown kind</assert>
      <assert id="prefixed" test="contains(inventory, 'INV-')">no prefix</assert>
      <assert id="years" test="number(year) = number(year)">no number</assert>
      <assert id="period" test="not(year &lt; 1401 or year > 2026)">out of range</assert>
      <assert id="tags" test="not(tag[. = following-sibling::tag])">a tag twice</assert>
      <assert id="inventories" test="not(key('inventory', inventory)[2])">not unique</assert>
    </rule>
  </pattern>
  <pattern id="references">
    <rule context="creator">
      <assert id="makers" test="document($authority)[key('person', current()/@ref)]">refers to nothing</assert>
    </rule>
  </pattern>
</schema>
