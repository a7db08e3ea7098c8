<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:key name="by" match="object"
           use="translate(place/city, 'ABCDEFGHIJKLMNOPQRSTUVWXYZ', 'abcdefghijklmnopqrstuvwxyz')"/>
  <xsl:variable name="upper" select="'ABCDEFGHIJKLMNOPQRSTUVWXYZ'"/>
  <xsl:variable name="lower" select="'abcdefghijklmnopqrstuvwxyz'"/>
  <xsl:template match="/">
    <top_cities>
      <xsl:for-each select="//object[generate-id() = generate-id(key('by', translate(place/city, $upper, $lower))[1])]">
        <xsl:sort select="count(key('by', translate(place/city, $upper, $lower)))" data-type="number" order="descending"/>
        <xsl:sort select="translate(place/city, $upper, $lower)"/>
        <xsl:if test="position() &lt;= 10">
          <xsl:variable name="city" select="translate(place/city, $upper, $lower)"/>
          <city name="{$city}" objects="{count(key('by', $city))}"/>
        </xsl:if>
      </xsl:for-each>
    </top_cities>
  </xsl:template>
</xsl:stylesheet>
