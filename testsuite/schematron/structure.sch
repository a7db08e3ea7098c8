<!-- data: ../data/orders.xml -->
<!-- refuses: xsltproc -->
<schema xmlns="http://purl.oclc.org/dsdl/schematron" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
        queryBinding="xslt2" defaultPhase="usual">
  <ns prefix="e" uri="urn:extra"/>
  <ns prefix="f" uri="urn:functions"/>
  <xsl:key name="customers" match="customer" use="@id"/>
  <xsl:function name="f:digit-sum" as="xs:integer" xmlns:f="urn:functions">
    <xsl:param name="digits" as="xs:string"/>
    <xsl:choose>
      <xsl:when test="$digits = ''"><xsl:sequence select="0"/></xsl:when>
      <xsl:otherwise>
        <xsl:variable name="first" select="xs:integer(substring($digits, 1, 1))"/>
        <xsl:sequence select="$first + f:digit-sum(substring($digits, 2))"/>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:function>
  <let name="currencies" value="('EUR', 'SEK')"/>
  <phase id="usual">
    <active pattern="first-wins"/><active pattern="numbered"/><active pattern="totals"/><active pattern="text"/>
  </phase>
  <pattern id="first-wins">
    <rule abstract="true" id="has-customer">
      <assert id="known-customer" test="key('customers', @customer)" diagnostics="known">No <value-of select="@customer"/></assert>
    </rule>
    <rule context="order[@draft]" role="info">
      <extends rule="has-customer"/>
      <report id="draft" test="true()">A draft with <value-of select="count(line)"/> lines</report>
    </rule>
    <rule context="order">
      <let name="customer" value="//customer[@id = current()/@customer]"/>
      <assert id="has-lines" test="line" flag="warning">The <name/> of <value-of select="$customer"/> is empty</assert>
    </rule>
  </pattern>
  <include href="parts/unique.sch"/>
  <pattern id="numbered" is-a="unique"><param name="item" value="line"/><param name="field" value="@n"/></pattern>
  <pattern id="totals">
    <rule context="total/@currency">
      <assert id="currency" test=". = $currencies">"<value-of select="."/>" is none of <value-of select="$currencies"/></assert>
    </rule>
  </pattern>
  <pattern id="text">
    <rule context="e:note//text()[contains(., 'the')] | comment()">
      <report id="words" test="true()" role="info"><value-of select="upper-case(.)"/></report>
    </rule>
    <rule context="customer[matches(@vat, '^SE\d+$')]">
      <report id="digits" test="true()" role="info"><value-of select="f:digit-sum(substring(@vat, 3))"/></report>
    </rule>
  </pattern>
  <pattern id="inactive"><rule context="/"><assert id="never" test="false()">Not in the phase</assert></rule></pattern>
  <diagnostics>
    <diagnostic id="known">There are <value-of select="string-join(//customer/@id, ' and ')"/></diagnostic>
  </diagnostics>
</schema>
