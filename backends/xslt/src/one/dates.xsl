<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:exsl="http://exslt.org/common" xmlns:patc="urn:patc:xslt">

  <!-- The number of a day, counted from 0001-01-01. The month 13 is the next January, and there is no year 0. -->
  <xsl:template name="patc:day">
    <xsl:param name="year"/>
    <xsl:param name="month"/>
    <xsl:param name="day"/>
    <xsl:variable name="years" select="$year + ($year &lt; 0) - ($month &lt; 3)"/>
    <xsl:value-of select="format-number($years * 365 + floor($years div 4) - floor($years div 100) + floor($years div 400)
        + floor((153 * (($month + 9) mod 12) + 2) div 5) + $day - 307, '0')"/>
  </xsl:template>

  <!-- Text as the number of a day, or nothing if it is no date. With $sign -1, the year lies before the year 1. -->
  <xsl:template name="patc:date">
    <xsl:param name="text"/>
    <xsl:param name="sign" select="1"/>
    <xsl:variable name="all" select="normalize-space($text)"/>
    <xsl:variable name="year" select="$sign * substring($all, 1, 4)"/>
    <xsl:variable name="month" select="number(substring($all, 6, 2))"/>
    <xsl:variable name="day" select="number(substring($all, 9, 2))"/>
    <xsl:variable name="cycle" select="$year + ($year &lt; 0)"/>
    <xsl:variable name="leap" select="$month = 2 and $cycle mod 4 = 0 and ($cycle mod 100 != 0 or $cycle mod 400 = 0)"/>
    <xsl:if test="translate(substring($all, 1, 10), '123456789', '000000000') = '0000-00-00'
        and $year != 0 and $day > 0 and $day &lt;= 28 + substring('303232332323', $month, 1) + $leap">
      <xsl:call-template name="patc:zoned">
        <xsl:with-param name="value">
          <xsl:call-template name="patc:day">
            <xsl:with-param name="year" select="$year"/>
            <xsl:with-param name="month" select="$month"/>
            <xsl:with-param name="day" select="$day"/>
          </xsl:call-template>
        </xsl:with-param>
        <xsl:with-param name="zone" select="substring($all, 11)"/>
      </xsl:call-template>
    </xsl:if>
  </xsl:template>

  <!-- The 'earliest' or the 'latest' day of a partial date, or its 'year', 'month' or 'day' in the form of patc:decimal. -->
  <xsl:template name="patc:partial">
    <xsl:param name="text"/>
    <xsl:param name="part"/>
    <xsl:variable name="sign" select="1 - 2 * starts-with(normalize-space($text), '-')"/>
    <xsl:variable name="all" select="substring(normalize-space($text), 1 + ($sign &lt; 0))"/>
    <xsl:variable name="size" select="string-length($all)"/>
    <xsl:variable name="timed" select="substring($all, 11, 1) = 'T'"/>
    <xsl:variable name="time">
      <xsl:if test="$timed">
        <xsl:call-template name="patc:time"><xsl:with-param name="text" select="substring($all, 12)"/></xsl:call-template>
      </xsl:if>
    </xsl:variable>
    <xsl:variable name="first">
      <xsl:call-template name="patc:date">
        <xsl:with-param name="text" select="concat(substring($all, 1, $size - $timed * ($size - 10)),
            substring('-01-01', 1, 6 * ($size = 4) + 3 * ($size = 7)))"/>
        <xsl:with-param name="sign" select="$sign"/>
      </xsl:call-template>
    </xsl:variable>
    <xsl:choose>
      <xsl:when test="$first = '' or $timed and $time = '' or contains($all, ' ')"/>
      <xsl:when test="$part = 'year'"><xsl:value-of select="concat($sign * substring($all, 1, 4), ' 0')"/></xsl:when>
      <xsl:when test="$part = 'month' and $size > 4"><xsl:value-of select="concat(number(substring($all, 6, 2)), ' 0')"/></xsl:when>
      <xsl:when test="$part = 'day' and $size > 7"><xsl:value-of select="concat(number(substring($all, 9, 2)), ' 0')"/></xsl:when>
      <xsl:when test="$part = 'latest' and $size &lt; 10">
        <xsl:call-template name="patc:day">
          <xsl:with-param name="year" select="$sign * substring($all, 1, 4)"/>
          <xsl:with-param name="month" select="substring(concat($all, '-12'), 6, 2) + 1"/>
          <xsl:with-param name="day" select="0"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:when test="$part = 'earliest' or $part = 'latest'"><xsl:value-of select="$first"/></xsl:when>
    </xsl:choose>
  </xsl:template>

  <!-- The day with this number as YYYY-MM-DD. Here a year starts in March, and the calendar repeats after 146,097 days. -->
  <xsl:template name="patc:date-text">
    <xsl:param name="day"/>
    <xsl:variable name="cycle" select="floor(($day + 306) div 146097)"/>
    <xsl:variable name="days" select="$day + 306 - $cycle * 146097"/>
    <xsl:variable name="years"
        select="floor(($days - floor($days div 1460) + floor($days div 36524) - floor($days div 146096)) div 365)"/>
    <xsl:variable name="rest" select="$days - 365 * $years - floor($years div 4) + floor($years div 100)"/>
    <xsl:variable name="months" select="floor((5 * $rest + 2) div 153)"/>
    <xsl:variable name="year" select="$cycle * 400 + $years + ($months > 9)"/>
    <xsl:if test="$day - $day = 0">
      <xsl:value-of select="concat(format-number($year - ($year &lt; 1), '0000'), '-', format-number(($months + 2) mod 12 + 1, '00'),
          '-', format-number($rest - floor((153 * $months + 2) div 5) + 1, '00'))"/>
    </xsl:if>
  </xsl:template>

  <!-- Text as five digits of seconds and the digits of the fraction, or nothing if it is no time. -->
  <xsl:template name="patc:time">
    <xsl:param name="text"/>
    <xsl:variable name="all" select="normalize-space($text)"/>
    <xsl:variable name="time" select="substring-before(concat(translate($all, '+-', 'ZZ'), 'Z'), 'Z')"/>
    <xsl:variable name="fraction" select="substring($time, 10)"/>
    <xsl:variable name="shape" select="translate(substring($time, 1, 10), '123456789', '000000000')"/>
    <xsl:if test="($shape = '00:00:00' or $shape = '00:00:00.0') and not(translate($fraction, '0123456789', ''))
        and substring($time, 1, 2) &lt; 24 and substring($time, 4, 2) &lt; 60 and substring($time, 7, 2) &lt; 60">
      <xsl:call-template name="patc:zoned">
        <xsl:with-param name="value">
          <xsl:value-of select="format-number(substring($time, 1, 2) * 3600 + substring($time, 4, 2) * 60
              + substring($time, 7, 2), '00000')"/>
          <xsl:call-template name="patc:trimmed"><xsl:with-param name="digits" select="$fraction"/></xsl:call-template>
        </xsl:with-param>
        <xsl:with-param name="zone" select="substring($all, string-length($time) + 1)"/>
      </xsl:call-template>
    </xsl:if>
  </xsl:template>

  <!-- The same for a datetime, with twelve digits of seconds since the day before 0001-01-01 in UTC. -->
  <xsl:template name="patc:datetime">
    <xsl:param name="text"/>
    <xsl:variable name="all" select="normalize-space($text)"/>
    <xsl:if test="substring($all, 11, 1) = 'T' and not(contains($all, ' '))">
      <xsl:variable name="day">
        <xsl:call-template name="patc:date"><xsl:with-param name="text" select="substring($all, 1, 10)"/></xsl:call-template>
      </xsl:variable>
      <xsl:variable name="time">
        <xsl:call-template name="patc:time"><xsl:with-param name="text" select="substring($all, 12)"/></xsl:call-template>
      </xsl:variable>
      <xsl:variable name="zone" select="concat(substring-after(translate(substring($all, 12), '+', '-'), '-'), '00:00')"/>
      <xsl:variable name="seconds" select="($day + 1) * 86400 + substring($time, 1, 5)
          + (substring($zone, 1, 2) * 3600 + substring($zone, 4, 2) * 60) * (1 - 2 * contains($all, '+'))"/>
      <xsl:if test="$seconds > 0">
        <xsl:value-of select="concat(format-number(floor($seconds div 1000000), '000000'),
            format-number($seconds mod 1000000, '000000'), substring($time, 6))"/>
      </xsl:if>
    </xsl:if>
  </xsl:template>

  <!-- The seconds from one time or datetime to another. $digits of each stand before its fraction. -->
  <xsl:template name="patc:seconds">
    <xsl:param name="from"/>
    <xsl:param name="to"/>
    <xsl:param name="digits"/>
    <xsl:variable name="ten" select="1000000000000000"/>
    <xsl:call-template name="patc:add">
      <xsl:with-param name="left" select="substring($to, 1, $digits) - substring($from, 1, $digits)"/>
      <xsl:with-param name="right" select="(substring(concat($to, substring($patc:zeros, 1, 15)), $digits + 1, 15)
          - substring(concat($from, substring($patc:zeros, 1, 15)), $digits + 1, 15)) div $ten"/>
    </xsl:call-template>
  </xsl:template>

  <!-- The value, if what followed it is a zone or nothing. -->
  <xsl:template name="patc:zoned">
    <xsl:param name="value"/>
    <xsl:param name="zone"/>
    <xsl:if test="$zone = '' or $zone = 'Z' or translate($zone, '-123456789', '+000000000') = '+00:00'
        and substring($zone, 5) &lt; 60 and translate($zone, '+-:', '') &lt;= 1400">
      <xsl:value-of select="$value"/>
    </xsl:if>
  </xsl:template>

  <!-- Digits without the zeros at their end. -->
  <xsl:template name="patc:trimmed">
    <xsl:param name="digits"/>
    <xsl:variable name="half" select="floor(string-length($digits) div 2)"/>
    <xsl:choose>
      <xsl:when test="not(translate($digits, '0', ''))"/>
      <xsl:when test="substring($digits, string-length($digits)) != '0'"><xsl:value-of select="$digits"/></xsl:when>
      <xsl:when test="translate(substring($digits, $half + 1), '0', '')">
        <xsl:value-of select="substring($digits, 1, $half)"/>
        <xsl:call-template name="patc:trimmed">
          <xsl:with-param name="digits" select="substring($digits, $half + 1)"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:otherwise>
        <xsl:call-template name="patc:trimmed">
          <xsl:with-param name="digits" select="substring($digits, 1, $half)"/>
        </xsl:call-template>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

</xsl:stylesheet>
