<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:exsl="http://exslt.org/common" xmlns:patc="urn:patc:xslt">

  <!-- The rows of a temporary table. The predicate keeps libxml2 within an empty one. -->
  <xsl:key name="patc:row" match="/row[key]" use="key"/>

  <!-- A number with the sign of the difference between two texts in their order, or nothing if one is empty. -->
  <xsl:template name="patc:difference">
    <xsl:param name="left"/>
    <xsl:param name="right"/>
    <xsl:if test="string($left) and string($right)">
      <xsl:variable name="texts">
        <text sign="-1"><xsl:value-of select="$left"/></text>
        <text sign="1"><xsl:value-of select="$right"/></text>
      </xsl:variable>
      <xsl:for-each select="exsl:node-set($texts)/text">
        <xsl:sort select="."/>
        <xsl:if test="position() = 1"><xsl:value-of select="@sign * ($left != $right)"/></xsl:if>
      </xsl:for-each>
    </xsl:if>
  </xsl:template>

  <!-- Any text as the name of an element or an attribute. -->
  <xsl:template name="patc:name">
    <xsl:param name="text"/>
    <xsl:param name="reserved" select="''"/>
    <xsl:variable name="others"
        select="translate($text, 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_.-', '')"/>
    <xsl:choose>
      <xsl:when test="$others">
        <xsl:call-template name="patc:name">
          <xsl:with-param name="text"
              select="translate($text, substring($others, 1, 32), '________________________________')"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:otherwise>
        <xsl:if test="contains('0123456789.-', substring($text, 1, 1)) or string($text) = $reserved">_</xsl:if>
        <xsl:value-of select="$text"/>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- A row for each value, with the id of its first node. -->
  <xsl:template name="patc:distinct">
    <xsl:param name="nodes"/>
    <xsl:variable name="sorted">
      <xsl:for-each select="$nodes">
        <xsl:sort select="."/>
        <key id="{generate-id()}"><xsl:value-of select="."/></key>
      </xsl:for-each>
    </xsl:variable>
    <xsl:for-each select="exsl:node-set($sorted)/key[not(. = preceding-sibling::*[1])]">
      <row><xsl:copy-of select="."/></row>
    </xsl:for-each>
  </xsl:template>

  <!-- The keys in a sample that more than $limit records have. key() copies those on each call. -->
  <xsl:template name="patc:common">
    <xsl:param name="index"/>
    <xsl:param name="root"/>
    <xsl:param name="sample"/>
    <xsl:param name="limit"/>
    <xsl:variable name="keys">
      <xsl:call-template name="patc:distinct"><xsl:with-param name="nodes" select="$sample"/></xsl:call-template>
    </xsl:variable>
    <xsl:for-each select="exsl:node-set($keys)/row">
      <xsl:variable name="key" select="string(key)"/>
      <xsl:for-each select="$root[count(key($index, $key)) > $limit]">
        <row><key id="{generate-id(key($index, $key))}"><xsl:value-of select="$key"/></key></row>
      </xsl:for-each>
    </xsl:for-each>
  </xsl:template>

  <!-- A path without its steps "./". -->
  <xsl:template name="patc:plain-path">
    <xsl:param name="path"/>
    <xsl:choose>
      <xsl:when test="contains($path, '/./')">
        <xsl:call-template name="patc:plain-path">
          <xsl:with-param name="path" select="concat(substring-before($path, '/./'), '/', substring-after($path, '/./'))"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:otherwise><xsl:value-of select="$path"/></xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- Stops unless each name is that of a file of its own in the output folder. Names come from documents. -->
  <xsl:template name="patc:check-files">
    <xsl:param name="names"/>
    <xsl:variable name="plain">
      <xsl:for-each select="$names">
        <xsl:if test="contains(., '/') and following-sibling::*[1]/self::within/file">
          <xsl:message terminate="yes">Files that are written inside <xsl:value-of select="."/> would land in its folder. Compile for the dialect 3.0.</xsl:message>
        </xsl:if>
        <file name="{.}">
          <xsl:call-template name="patc:plain-path"><xsl:with-param name="path" select="concat('/', .)"/></xsl:call-template>
        </file>
      </xsl:for-each>
    </xsl:variable>
    <xsl:variable name="files" select="exsl:node-set($plain)/file"/>
    <xsl:variable name="firsts">
      <xsl:call-template name="patc:distinct"><xsl:with-param name="nodes" select="$files"/></xsl:call-template>
    </xsl:variable>
    <xsl:if test="not(element-available('exsl:document'))">
      <xsl:message terminate="yes">This processor has no exsl:document. Compile for the dialect 3.0.</xsl:message>
    </xsl:if>
    <xsl:for-each select="$files">
      <xsl:variable name="path" select="concat(., '/')"/>
      <xsl:if test="contains($path, '//') or contains($path, '/../') or contains($path, '/./') or translate(., ':\', '') != .">
        <xsl:message terminate="yes">Not the name of a file in the output folder: <xsl:value-of select="@name"/></xsl:message>
      </xsl:if>
      <xsl:if test="exsl:node-set($firsts)[key('patc:row', current())/key/@id != generate-id(current())]">
        <xsl:message terminate="yes">Two files have the name <xsl:value-of select="@name"/></xsl:message>
      </xsl:if>
    </xsl:for-each>
  </xsl:template>

</xsl:stylesheet>
