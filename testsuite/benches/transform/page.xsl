<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:output method="xml" omit-xml-declaration="yes" encoding="UTF-8"/>
  <xsl:key name="person" match="person" use="@id"/>

  <xsl:template match="/edition"><main><xsl:apply-templates select="div"/></main></xsl:template>
  <xsl:template match="div"><section id="{@id}"><xsl:apply-templates/></section></xsl:template>
  <xsl:template match="div/head"><h2><xsl:apply-templates/></h2></xsl:template>
  <xsl:template match="p"><p><xsl:apply-templates/></p></xsl:template>
  <xsl:template match="hi[@rend = 'italic']"><i><xsl:apply-templates/></i></xsl:template>
  <xsl:template match="hi"><span class="{@rend}"><xsl:apply-templates/></span></xsl:template>
  <xsl:template match="note"/>
  <xsl:template match="lb"><br/></xsl:template>
  <xsl:template match="choice"><xsl:apply-templates select="corr"/></xsl:template>
  <xsl:template match="name"><a title="{key('person', @ref)}"><xsl:apply-templates/></a></xsl:template>
  <xsl:template match="list">
    <ol><xsl:apply-templates select="item"><xsl:sort select="@n"/></xsl:apply-templates></ol>
  </xsl:template>
  <xsl:template match="item"><li value="{position()}"><xsl:apply-templates/></li></xsl:template>
</xsl:stylesheet>
