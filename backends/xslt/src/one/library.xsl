<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:exsl="http://exslt.org/common" xmlns:patc="urn:patc:xslt">

  <!-- Finds the rows of a temporary table. Without a predicate, libxml2 would run on from an empty table into others. -->
  <xsl:key name="patc:row" match="/row[key]" use="key"/>

  <!-- Text as a number, or nothing if it is none. XPath's number() has another grammar, and may round wrongly.
       A template can only give text, which may hold too few digits, so it gives two numbers whose sum is exact. -->
  <xsl:template name="patc:number">
    <xsl:param name="text"/>
    <xsl:variable name="all" select="normalize-space($text)"/>
    <xsl:variable name="signs" select="translate($all, '0123456789', '')"/>
    <xsl:choose>
      <xsl:when test="$all = $signs"/>
      <xsl:when test="not($signs) and string-length($all) &lt; 16"><xsl:value-of select="concat($all, ' 0')"/></xsl:when>
      <xsl:when test="$signs = '.' and string-length($all) &lt; 17">
        <xsl:variable name="value" select="translate($all, '.', '')
            div substring('1000000000000000', 1, 1 + string-length(substring-after($all, '.')))"/>
        <xsl:value-of select="concat($all, ' ', $value - $all)"/>
      </xsl:when>
      <xsl:when test="not(translate($signs, '+-.eE', ''))">
        <xsl:call-template name="patc:scientific">
          <xsl:with-param name="text" select="translate($all, 'E', 'e')"/>
        </xsl:call-template>
      </xsl:when>
    </xsl:choose>
  </xsl:template>

  <!-- The same for a number with a sign, an exponent or many digits. -->
  <xsl:template name="patc:scientific">
    <xsl:param name="text"/>
    <xsl:variable name="unsigned" select="substring($text, 1 + contains('+-', substring($text, 1, 1)))"/>
    <xsl:variable name="mantissa" select="substring-before(concat($unsigned, 'e'), 'e')"/>
    <xsl:variable name="exponent"
        select="substring-after(concat($unsigned, substring('e0', 1 + 2 * contains($unsigned, 'e'))), 'e')"/>
    <xsl:variable name="size" select="substring($exponent, 1 + contains('+-', substring($exponent, 1, 1)))"/>
    <xsl:variable name="whole" select="substring-before(concat($mantissa, '.'), '.')"/>
    <xsl:variable name="digits" select="concat($whole, substring-after($mantissa, '.'))"/>
    <xsl:if test="$digits and $size and not(translate(concat($digits, $size), '0123456789', ''))">
      <xsl:variable name="first" select="substring(translate($digits, '0', ''), 1, 1)"/>
      <xsl:variable name="zeros" select="string-length(substring-before($digits, $first))"/>
      <xsl:variable name="head" select="substring($digits, $zeros + 1, 15)"/>
      <xsl:variable name="tail" select="substring($digits, $zeros + 16, 15)"/>
      <xsl:variable name="power" select="$size * (1 - 2 * starts-with($exponent, '-'))
          + string-length($whole) - $zeros - string-length($head)"/>
      <xsl:choose>
        <xsl:when test="not($first) or $power &lt; -345">0 0</xsl:when>
        <xsl:when test="$power &lt; 309">
          <!-- A power of two keeps the steps clear of overflow and underflow. -->
          <xsl:variable name="room" select="($power &lt; 0) * 1125899906842624 + ($power >= 0) div 1125899906842624"/>
          <xsl:variable name="unit" select="$room * (1 - 2 * starts-with($text, '-'))"/>
          <xsl:variable name="more" select="boolean(translate(substring($digits, $zeros + 31), '0', ''))"/>
          <xsl:call-template name="patc:scale">
            <xsl:with-param name="high" select="number($head)"/>
            <xsl:with-param name="append" select="concat('0', $tail) + $more div 2"/>
            <xsl:with-param name="step" select="string-length($tail)"/>
            <xsl:with-param name="power" select="$power"/>
            <xsl:with-param name="unit" select="$unit"/>
            <xsl:with-param name="room" select="$room"/>
          </xsl:call-template>
        </xsl:when>
      </xsl:choose>
    </xsl:if>
  </xsl:template>

  <!-- (high + low) * 10^power, in steps of at most 10^22 that keep twice the precision of a double (Dekker's product).
       The first step also adds $append and multiplies by $unit. With $room, it gives the result divided by that,
       as two numbers. Without, it gives the nearest whole number, with ties to even. -->
  <xsl:template name="patc:scale">
    <xsl:param name="high"/>
    <xsl:param name="low" select="0"/>
    <xsl:param name="power"/>
    <xsl:param name="step" select="$power + ($power > 22) * (22 - $power) - ($power &lt; -22) * (22 + $power)"/>
    <xsl:param name="append" select="0"/>
    <xsl:param name="unit" select="1"/>
    <xsl:param name="room" select="0"/>
    <xsl:variable name="up" select="$step >= 0"/>
    <xsl:variable name="ten" select="number(substring('10000000000000000000000', 1, 1 + $step * (2 * $up - 1)))"/>
    <xsl:variable name="a" select="$high div ($up + not($up) * $ten)"/>
    <xsl:variable name="a1" select="$a * 134217729 - ($a * 134217729 - $a)"/>
    <xsl:variable name="t1" select="$ten * 134217729 - ($ten * 134217729 - $ten)"/>
    <xsl:variable name="error" select="$a1 * $t1 - $a * $ten + $a1 * ($ten - $t1) + ($a - $a1) * $t1
        + ($a - $a1) * ($ten - $t1)"/>
    <xsl:variable name="main" select="$a * (not($up) + $up * $ten)"/>
    <xsl:variable name="rest" select="$up * ($error + $low * $ten + $append)
        + not($up) * (($high - $a * $ten - $error + $low) div $ten)"/>
    <xsl:variable name="sum" select="$main + $rest"/>
    <xsl:variable name="lost" select="$rest - ($sum - $main)"/>
    <xsl:choose>
      <xsl:when test="$step != $power or $unit != 1">
        <xsl:call-template name="patc:scale">
          <xsl:with-param name="high" select="$sum * $unit"/>
          <xsl:with-param name="low" select="$lost * $unit"/>
          <xsl:with-param name="power" select="$power - $step"/>
          <xsl:with-param name="room" select="$room"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:when test="$room">
        <xsl:call-template name="patc:exact">
          <xsl:with-param name="value" select="$sum div $room"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:otherwise>
        <xsl:variable name="over" select="$sum - floor($sum) - 0.5 + $lost"/>
        <xsl:variable name="whole" select="floor($sum) + ($over > 0 or $over = 0 and floor($sum) mod 2 = 1)"/>
        <xsl:value-of select="concat(format-number(floor($whole div 100000000), '0'),
            format-number($whole mod 100000000, '00000000'))"/>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- A number as the text of two whose sum it is exactly, or nothing if it is missing. Equal numbers give equal text. -->
  <xsl:template name="patc:exact">
    <xsl:param name="value"/>
    <xsl:variable name="near" select="string($value - $value div 1048576)"/>
    <xsl:choose>
      <xsl:when test="$value = 0">0 0</xsl:when>
      <xsl:when test="$near != 'NaN'"><xsl:value-of select="concat($near, ' ', $value - $near)"/></xsl:when>
    </xsl:choose>
  </xsl:template>

  <!-- A number in plain notation, with at most 15 significant digits. -->
  <xsl:template name="patc:plain">
    <xsl:param name="value"/>
    <xsl:choose>
      <xsl:when test="string($value - $value) = 'NaN'"/>
      <xsl:when test="$value = 0">0</xsl:when>
      <xsl:when test="$value = floor($value) and $value * $value &lt; 1000000000000000000">
        <xsl:value-of select="format-number($value, '0')"/>
      </xsl:when>
      <xsl:otherwise>
        <xsl:if test="$value &lt; 0">-</xsl:if>
        <xsl:variable name="size" select="$value * (1 - 2 * ($value &lt; 0))"/>
        <xsl:call-template name="patc:digits">
          <xsl:with-param name="value" select="$size"/>
          <xsl:with-param name="scaled" select="$size"/>
        </xsl:call-template>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- The same for a positive number. It first looks for the number of digits before the point, or one fewer. -->
  <xsl:template name="patc:digits">
    <xsl:param name="value"/>
    <xsl:param name="scaled"/>
    <xsl:param name="point" select="0"/>
    <xsl:choose>
      <xsl:when test="$scaled >= 1000000000 or $scaled &lt; 1">
        <xsl:variable name="large" select="$scaled >= 1"/>
        <xsl:call-template name="patc:digits">
          <xsl:with-param name="value" select="$value"/>
          <xsl:with-param name="scaled" select="$scaled div (1 + $large * 99999999) * (1 + not($large) * 99999999)"/>
          <xsl:with-param name="point" select="$point + 16 * $large - 8"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:otherwise>
        <xsl:variable name="low" select="$scaled * 0.999999999999"/>
        <xsl:call-template name="patc:rounded">
          <xsl:with-param name="value" select="$value"/>
          <xsl:with-param name="point"
              select="$point + string-length(format-number(floor($low), '0')) - ($low &lt; 1)"/>
        </xsl:call-template>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- The same, given that number of digits. -->
  <xsl:template name="patc:rounded">
    <xsl:param name="value"/>
    <xsl:param name="point"/>
    <xsl:variable name="huge" select="$point > 200"/>
    <xsl:variable name="tiny" select="$point &lt; -200"/>
    <xsl:variable name="digits">
      <xsl:call-template name="patc:scale">
        <xsl:with-param name="high" select="$value div (1 + $huge * 1099511627775) * (1 + $tiny * 1099511627775)"/>
        <xsl:with-param name="unit" select="(1 + $huge * 1099511627775) div (1 + $tiny * 1099511627775)"/>
        <xsl:with-param name="power" select="15 - $point"/>
      </xsl:call-template>
    </xsl:variable>
    <xsl:variable name="zeros" select="'00000000000000000000000000000000000000000000000000000000000000000000000000000000000'"/>
    <xsl:variable name="padding" select="concat($zeros, $zeros, $zeros, $zeros)"/>
    <xsl:choose>
      <xsl:when test="string-length($digits) > 15">
        <xsl:call-template name="patc:rounded">
          <xsl:with-param name="value" select="$value"/>
          <xsl:with-param name="point" select="$point + 1"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:otherwise>
        <xsl:variable name="fraction" select="concat(substring($padding, 1, -$point), substring($digits, $point + 1))"/>
        <xsl:value-of select="substring(concat($digits, $padding), 1, $point)"/>
        <xsl:if test="$point &lt; 1">0</xsl:if>
        <xsl:if test="translate($fraction, '0', '')">
          <xsl:text>.</xsl:text>
          <xsl:call-template name="patc:trimmed"><xsl:with-param name="digits" select="$fraction"/></xsl:call-template>
        </xsl:if>
      </xsl:otherwise>
    </xsl:choose>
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

  <!-- The sum of $count neighbouring items, from first to last. Long runs are halved to keep the recursion shallow. -->
  <xsl:template name="patc:sum">
    <xsl:param name="items"/>
    <xsl:param name="count" select="count($items)"/>
    <xsl:param name="total" select="0"/>
    <xsl:choose>
      <xsl:when test="$count = 0">
        <xsl:call-template name="patc:exact"><xsl:with-param name="value" select="$total"/></xsl:call-template>
      </xsl:when>
      <xsl:when test="$count &lt; 200">
        <xsl:call-template name="patc:sum">
          <xsl:with-param name="items" select="$items[1]/following-sibling::*[1]"/>
          <xsl:with-param name="count" select="$count - 1"/>
          <xsl:with-param name="total" select="$total + (substring-before($items, ' ') + substring-after($items, ' '))"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:otherwise>
        <xsl:variable name="half" select="floor($count div 2)"/>
        <xsl:variable name="part">
          <xsl:call-template name="patc:sum">
            <xsl:with-param name="items" select="$items[1]"/>
            <xsl:with-param name="count" select="$half"/>
            <xsl:with-param name="total" select="$total"/>
          </xsl:call-template>
        </xsl:variable>
        <xsl:call-template name="patc:sum">
          <xsl:with-param name="items" select="$items[1]/following-sibling::*[$half]"/>
          <xsl:with-param name="count" select="$count - $half"/>
          <xsl:with-param name="total" select="substring-before($part, ' ') + substring-after($part, ' ')"/>
        </xsl:call-template>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- Text as the number YYYYMMDD, or nothing if it is no date. -->
  <xsl:template name="patc:date">
    <xsl:param name="text"/>
    <xsl:variable name="all" select="normalize-space($text)"/>
    <xsl:variable name="year" select="number(substring($all, 1, 4))"/>
    <xsl:variable name="month" select="number(substring($all, 6, 2))"/>
    <xsl:variable name="day" select="number(substring($all, 9, 2))"/>
    <xsl:variable name="leap" select="$month = 2 and $year mod 4 = 0 and ($year mod 100 != 0 or $year mod 400 = 0)"/>
    <xsl:if test="translate(substring($all, 1, 10), '123456789', '000000000') = '0000-00-00'
        and $year > 0 and $day > 0 and $day &lt;= 28 + substring('303232332323', $month, 1) + $leap">
      <xsl:call-template name="patc:zoned">
        <xsl:with-param name="value" select="translate(substring($all, 1, 10), '-', '')"/>
        <xsl:with-param name="zone" select="substring($all, 11)"/>
      </xsl:call-template>
    </xsl:if>
  </xsl:template>

  <!-- Text as hhmmss and the digits of the fraction, or nothing if it is no time. -->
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
          <xsl:value-of select="translate(substring($time, 1, 8), ':', '')"/>
          <xsl:call-template name="patc:trimmed"><xsl:with-param name="digits" select="$fraction"/></xsl:call-template>
        </xsl:with-param>
        <xsl:with-param name="zone" select="substring($all, string-length($time) + 1)"/>
      </xsl:call-template>
    </xsl:if>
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

  <!-- A number with the sign of the difference between two times, or nothing if one is missing. -->
  <xsl:template name="patc:difference">
    <xsl:param name="left"/>
    <xsl:param name="right"/>
    <xsl:if test="string($left) and string($right)">
      <xsl:variable name="times">
        <time sign="-1"><xsl:value-of select="$left"/></time>
        <time sign="1"><xsl:value-of select="$right"/></time>
      </xsl:variable>
      <xsl:for-each select="exsl:node-set($times)/time">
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

  <!-- A table with a row for each value of the nodes, which has the id of the first node. Sorting finds them
       in the same time however many nodes share a value. -->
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

  <!-- A table of the keys in a sample that more than $limit records have, with the id of the first record.
       key() may copy all the records that it finds, so it must not be asked for those again and again. -->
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

  <!-- A text with $new for each $old. It is cut by halves, as a processor allows only so many calls inside each other. -->
  <xsl:template name="patc:replace">
    <xsl:param name="text"/>
    <xsl:param name="old"/>
    <xsl:param name="new"/>
    <xsl:variable name="half" select="floor((string-length($text) - string-length($old)) div 2)"/>
    <xsl:variable name="second" select="substring($text, $half + 1)"/>
    <xsl:choose>
      <xsl:when test="contains($second, $old)">
        <xsl:variable name="at" select="$half + string-length(substring-before($second, $old))"/>
        <xsl:call-template name="patc:replace">
          <xsl:with-param name="text" select="substring($text, 1, $at)"/>
          <xsl:with-param name="old" select="$old"/>
          <xsl:with-param name="new" select="$new"/>
        </xsl:call-template>
        <xsl:value-of select="$new"/>
        <xsl:call-template name="patc:replace">
          <xsl:with-param name="text" select="substring($text, $at + string-length($old) + 1)"/>
          <xsl:with-param name="old" select="$old"/>
          <xsl:with-param name="new" select="$new"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:when test="contains($text, $old)">
        <xsl:call-template name="patc:replace">
          <xsl:with-param name="text" select="substring($text, 1, $half + string-length($old) - 1)"/>
          <xsl:with-param name="old" select="$old"/>
          <xsl:with-param name="new" select="$new"/>
        </xsl:call-template>
        <xsl:value-of select="substring($second, string-length($old))"/>
      </xsl:when>
      <xsl:otherwise><xsl:value-of select="$text"/></xsl:otherwise>
    </xsl:choose>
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
