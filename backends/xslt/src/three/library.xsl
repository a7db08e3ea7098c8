<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:local="urn:patc:local">

  <!-- The first node for each value. -->
  <xsl:function name="local:distinct" as="node()*">
    <xsl:param name="nodes" as="node()*"/>
    <xsl:for-each-group select="$nodes" group-by="string()">
      <xsl:sequence select="."/>
    </xsl:for-each-group>
  </xsl:function>

  <!-- The records for each key, from pairs of a record and its keys. -->
  <xsl:function name="local:groups" as="map(*)">
    <xsl:param name="pairs" as="array(*)*"/>
    <xsl:map>
      <xsl:for-each-group select="$pairs" group-by="?2">
        <xsl:map-entry key="current-grouping-key()" select="current-group()?1"/>
      </xsl:for-each-group>
    </xsl:map>
  </xsl:function>

  <!-- The .xml files below a folder, by path. The query string is Saxon's. -->
  <xsl:function name="local:collection" as="node()*">
    <xsl:param name="folder" as="item()*"/>
    <xsl:choose>
      <xsl:when test="$folder instance of node()*"><xsl:sequence select="$folder"/></xsl:when>
      <xsl:otherwise>
        <xsl:for-each select="uri-collection($folder || '?select=*.xml;recurse=yes')">
          <xsl:sort>
            <xsl:value-of>
              <xsl:analyze-string select="." regex="%[0-9A-F][0-9A-F]" flags="i">
                <xsl:matching-substring>
                  <xsl:variable name="hex" select="for $at in (2, 3)
                      return string-length(substring-before('0123456789ABCDEF', upper-case(substring(., $at, 1))))"/>
                  <xsl:value-of select="codepoints-to-string(max((32, $hex[1] * 16 + $hex[2])))"/>
                </xsl:matching-substring>
                <xsl:non-matching-substring><xsl:value-of select="."/></xsl:non-matching-substring>
              </xsl:analyze-string>
            </xsl:value-of>
          </xsl:sort>
          <xsl:sequence select="doc(iri-to-uri(.))"/>
        </xsl:for-each>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:function>

  <!-- The URI for a file in the output folder. The name comes from a document, so it is not trusted. -->
  <xsl:function name="local:file" as="xs:string">
    <xsl:param name="name" as="xs:string"/>
    <xsl:if test="matches($name, '^/|[:\\]|(^|/)\.\.(/|$)|(^|/)\.?$|//')">
      <xsl:message terminate="yes" select="'Not the name of a file in the output folder: ' || $name"/>
    </xsl:if>
    <xsl:sequence select="string-join(tokenize($name, '/') ! encode-for-uri(.), '/')"/>
  </xsl:function>

</xsl:stylesheet>
