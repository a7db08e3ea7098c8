<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:exsl="http://exslt.org/common" xmlns:patc="urn:patc:xslt">

  <!-- An item for each part of a text between the strings $at. A long text is halved, to keep the recursion shallow. -->
  <xsl:template name="patc:split">
    <xsl:param name="text"/>
    <xsl:param name="at" select="' '"/>
    <xsl:variable name="half" select="floor(string-length($text) div 2)"/>
    <xsl:choose>
      <xsl:when test="$half > 100 and contains(substring($text, 1, $half), $at)">
        <xsl:variable name="first">
          <xsl:call-template name="patc:split">
            <xsl:with-param name="text" select="substring($text, 1, $half)"/>
            <xsl:with-param name="at" select="$at"/>
          </xsl:call-template>
        </xsl:variable>
        <xsl:copy-of select="exsl:node-set($first)/item[position() != last()]"/>
        <xsl:call-template name="patc:split">
          <xsl:with-param name="text" select="concat(exsl:node-set($first)/item[last()], substring($text, $half + 1))"/>
          <xsl:with-param name="at" select="$at"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:when test="contains($text, $at)">
        <item><xsl:value-of select="substring-before($text, $at)"/></item>
        <xsl:if test="not(substring-after($text, $at))"><item/></xsl:if>
        <xsl:call-template name="patc:split">
          <xsl:with-param name="text" select="substring-after($text, $at)"/>
          <xsl:with-param name="at" select="$at"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:when test="string($text)"><item><xsl:value-of select="$text"/></item></xsl:when>
    </xsl:choose>
  </xsl:template>

  <!-- A text with $new for each $old. -->
  <xsl:template name="patc:replace">
    <xsl:param name="text"/>
    <xsl:param name="old"/>
    <xsl:param name="new"/>
    <xsl:variable name="parts">
      <xsl:call-template name="patc:split">
        <xsl:with-param name="text" select="$text"/>
        <xsl:with-param name="at" select="$old"/>
      </xsl:call-template>
    </xsl:variable>
    <xsl:for-each select="exsl:node-set($parts)/item">
      <xsl:if test="position() > 1"><xsl:value-of select="$new"/></xsl:if>
      <xsl:value-of select="."/>
    </xsl:for-each>
  </xsl:template>

  <!-- An item for each whole number from one to the other, if they are at most ten million. -->
  <xsl:template name="patc:range">
    <xsl:param name="from"/>
    <xsl:param name="to"/>
    <xsl:param name="count" select="($to - $from + 1) * ($from = floor($from) and $to = floor($to))"/>
    <xsl:choose>
      <xsl:when test="$count = 1"><item><xsl:value-of select="format-number($from + 0, '0')"/> 0</item></xsl:when>
      <xsl:when test="$count > 1 and $count &lt;= 10000000">
        <xsl:call-template name="patc:range">
          <xsl:with-param name="from" select="$from"/>
          <xsl:with-param name="count" select="floor($count div 2)"/>
        </xsl:call-template>
        <xsl:call-template name="patc:range">
          <xsl:with-param name="from" select="$from + floor($count div 2)"/>
          <xsl:with-param name="count" select="ceiling($count div 2)"/>
        </xsl:call-template>
      </xsl:when>
    </xsl:choose>
  </xsl:template>

  <!-- A node for each of those that differ in their @place, in the order of that. -->
  <xsl:template name="patc:in-order">
    <xsl:param name="nodes"/>
    <xsl:variable name="sorted">
      <xsl:for-each select="$nodes">
        <xsl:sort select="@place" data-type="number"/>
        <node><xsl:value-of select="."/></node>
      </xsl:for-each>
    </xsl:variable>
    <xsl:copy-of select="exsl:node-set($sorted)/node[not(. = preceding-sibling::*[1])]"/>
  </xsl:template>

  <!-- One row for all rows with one key, in the order of their first. Sorting spares key() the most calls. -->
  <xsl:template name="patc:groups">
    <xsl:param name="rows"/>
    <xsl:variable name="numbered">
      <xsl:for-each select="$rows"><row at="{position()}"><xsl:copy-of select="*"/></row></xsl:for-each>
    </xsl:variable>
    <xsl:variable name="sorted">
      <xsl:for-each select="exsl:node-set($numbered)/row">
        <xsl:sort select="key"/>
        <xsl:copy-of select="."/>
      </xsl:for-each>
    </xsl:variable>
    <xsl:for-each select="exsl:node-set($sorted)/row[not(key = preceding-sibling::*[1]/key)]">
      <xsl:sort select="@at" data-type="number"/>
      <row>
        <xsl:copy-of select="key"/>
        <xsl:copy-of select="key('patc:row', key)/*[not(self::key)]"/>
      </row>
    </xsl:for-each>
  </xsl:template>

</xsl:stylesheet>
