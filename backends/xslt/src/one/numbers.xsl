<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:exsl="http://exslt.org/common" xmlns:patc="urn:patc:xslt">

  <!-- For powers of ten. -->
  <xsl:variable name="patc:zeros">
    <xsl:variable name="z" select="'0000000000000000000000000000000000'"/>
    <xsl:value-of select="concat($z, $z, $z, $z, $z, $z, $z, $z, $z, $z)"/>
  </xsl:variable>

  <!-- Text as a patc:decimal, or nothing if it is no number. -->
  <xsl:template name="patc:number">
    <xsl:param name="text"/>
    <xsl:variable name="all" select="translate(normalize-space($text), 'E', 'e')"/>
    <xsl:variable name="rest" select="substring($all, 1 + contains('+-', substring($all, 1, 1)))"/>
    <xsl:variable name="main" select="substring-before(concat($rest, 'e'), 'e')"/>
    <xsl:variable name="exp" select="concat(substring-after($rest, 'e'), substring('0', 1, $main = $rest))"/>
    <xsl:variable name="power" select="substring($exp, 1 + contains('+-', substring($exp, 1, 1)))"/>
    <xsl:variable name="whole" select="substring-before(concat($main, '.'), '.')"/>
    <xsl:variable name="digits" select="concat($whole, substring-after($main, '.'))"/>
    <xsl:if test="$digits and $power and not(translate(concat($digits, $power), '0123456789', ''))">
      <xsl:call-template name="patc:decimal">
        <xsl:with-param name="sign" select="substring('-', 1, starts-with($all, '-'))"/>
        <xsl:with-param name="digits" select="$digits"/>
        <xsl:with-param name="point" select="string-length($whole) + $power * (1 - 2 * starts-with($exp, '-'))"/>
      </xsl:call-template>
    </xsl:if>
  </xsl:template>

  <!-- A number as it prints, then the error that number() makes on it. -->
  <xsl:template name="patc:decimal">
    <xsl:param name="sign"/>
    <xsl:param name="digits"/>
    <xsl:param name="point"/>
    <xsl:variable name="lead" select="string-length(substring-before($digits, substring(translate($digits, '0', ''), 1, 1)))"/>
    <xsl:variable name="places" select="string-length($digits) - $point"/>
    <xsl:variable name="spare" select="$places > 0 and substring($digits, $point + $places) = '0'"/>
    <xsl:choose>
      <xsl:when test="$digits = 0 or $point &lt; -323">0 0</xsl:when>
      <xsl:when test="$lead or $spare or $point + $places > 99">
        <xsl:call-template name="patc:decimal">
          <xsl:with-param name="sign" select="$sign"/>
          <xsl:with-param name="digits" select="substring(substring($digits, 1, $point + $places - $spare), $lead + 1, 99)"/>
          <xsl:with-param name="point" select="$point - $lead"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:otherwise>
        <xsl:variable name="all" select="concat($sign, substring(concat($digits, $patc:zeros), 1, $point),
            substring('0.', 2 - ($point &lt; 1), ($point &lt; 1) + ($places > 0)),
            substring($patc:zeros, 1, -$point), substring($digits, $point + 1))"/>
        <xsl:variable name="near" select="concat($sign, $digits) div concat(1, substring($patc:zeros, 1, $places))"/>
        <xsl:if test="$all - $all = 0">
          <xsl:value-of select="concat($all, ' ', 0 + ($near - $all) * ($places > 0 and $places &lt; 23))"/>
        </xsl:if>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- A computed number at 15 significant digits, in the form of patc:decimal. In a sum the digits count from the
       smaller of the two terms if that is larger than the result, as the errors of both remain. -->
  <xsl:template name="patc:exact">
    <xsl:param name="value"/>
    <xsl:param name="term" select="0"/>
    <xsl:param name="shift" select="0"/>
    <xsl:variable name="own" select="$value * (1 - 2 * ($value &lt; 0))"/>
    <xsl:variable name="size" select="$own * ($own >= $term) + $term * ($own &lt; $term)"/>
    <xsl:choose>
      <xsl:when test="not($size - $size = 0)"/>
      <xsl:when test="$own = 0">0 0</xsl:when>
      <xsl:when test="$size &lt; 1000000 and $own = floor($own) and not($shift)"><xsl:value-of select="concat($value, ' 0')"/></xsl:when>
      <xsl:when test="$size >= 1000000000000000 or $size &lt; 0.0000001">
        <xsl:variable name="up" select="1 + 999999999999999 * ($size &lt; 1)"/>
        <xsl:variable name="down" select="1000000000000000 div $up"/>
        <xsl:call-template name="patc:exact">
          <xsl:with-param name="value" select="$value * $up div $down"/>
          <xsl:with-param name="term" select="$term * $up div $down"/>
          <xsl:with-param name="shift" select="$shift + 15 - 30 * ($size &lt; 1)"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:otherwise>
        <xsl:variable name="places" select="15 + 8 * ($size &lt; 1)
            - string-length(format-number(floor($size * (1 + 99999999 * ($size &lt; 1))), '0'))"/>
        <xsl:variable name="ten" select="number(concat(1, substring($patc:zeros, 1, $places)))"/>
        <xsl:variable name="scaled" select="$own * $ten"/>
        <!-- What that product lost to rounding (Dekker) decides the last digit near a half. -->
        <xsl:variable name="a" select="$own * 134217729 - ($own * 134217729 - $own)"/>
        <xsl:variable name="b" select="$ten * 134217729 - ($ten * 134217729 - $ten)"/>
        <xsl:variable name="over" select="$scaled - floor($scaled) - 0.5
            + ($a * $b - $scaled + $a * ($ten - $b) + ($own - $a) * $b + ($own - $a) * ($ten - $b))"/>
        <xsl:variable name="whole" select="floor($scaled) + ($over > 0 or $over = 0 and floor($scaled) mod 2 = 1)"/>
        <xsl:call-template name="patc:decimal">
          <xsl:with-param name="sign" select="substring('-', 1, $value &lt; 0)"/>
          <xsl:with-param name="digits" select="concat(format-number(floor($whole div 100000000), '00000000'),
              format-number($whole mod 100000000, '00000000'))"/>
          <xsl:with-param name="point" select="16 - $places + $shift"/>
        </xsl:call-template>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- The exact sum of two numbers. -->
  <xsl:template name="patc:add">
    <xsl:param name="left"/>
    <xsl:param name="right"/>
    <xsl:variable name="one" select="$left * (1 - 2 * ($left &lt; 0))"/>
    <xsl:variable name="other" select="$right * (1 - 2 * ($right &lt; 0))"/>
    <xsl:call-template name="patc:exact">
      <xsl:with-param name="value" select="$left + $right"/>
      <xsl:with-param name="term" select="$one * ($one &lt; $other) + $other * ($one >= $other)"/>
    </xsl:call-template>
  </xsl:template>

  <!-- The whole quotient or the remainder of two numbers in the form of patc:decimal, which are first made whole. -->
  <xsl:template name="patc:divide">
    <xsl:param name="left"/>
    <xsl:param name="right"/>
    <xsl:param name="remainder" select="false()"/>
    <xsl:variable name="one" select="substring-before($left, ' ')"/>
    <xsl:variable name="other" select="substring-before($right, ' ')"/>
    <xsl:variable name="own" select="string-length(substring-after($one, '.'))"/>
    <xsl:variable name="more" select="string-length(substring-after($other, '.')) - $own"/>
    <xsl:if test="$one and $other">
      <xsl:call-template name="patc:long-division">
        <xsl:with-param name="a" select="number(translate($one, '.', ''))"/>
        <xsl:with-param name="zeros" select="$more"/>
        <xsl:with-param name="b" select="number(concat(translate($other, '.', ''), substring($patc:zeros, 1, -$more)))"/>
        <xsl:with-param name="ten" select="concat(1, substring($patc:zeros, 1, $own + $more * ($more > 0)))"/>
        <xsl:with-param name="remainder" select="$remainder"/>
      </xsl:call-template>
    </xsl:if>
  </xsl:template>

  <!-- Divides $a with $zeros after it by $b. A zero is brought down as 2 times 5, so that no digit is lost. -->
  <xsl:template name="patc:long-division">
    <xsl:param name="a"/>
    <xsl:param name="zeros"/>
    <xsl:param name="b"/>
    <xsl:param name="ten"/>
    <xsl:param name="remainder"/>
    <xsl:param name="before" select="0"/>
    <xsl:variable name="rest" select="$a mod $b"/>
    <xsl:variable name="quotient" select="$before + ($a - $rest) div $b"/>
    <xsl:choose>
      <xsl:when test="$zeros > 0">
        <xsl:call-template name="patc:long-division">
          <xsl:with-param name="a" select="2 * $rest mod $b * 5"/>
          <xsl:with-param name="zeros" select="$zeros - 1"/>
          <xsl:with-param name="b" select="$b"/>
          <xsl:with-param name="ten" select="$ten"/>
          <xsl:with-param name="remainder" select="$remainder"/>
          <xsl:with-param name="before" select="not($remainder) * ($quotient * 10 + (2 * $rest - 2 * $rest mod $b) div $b * 5)"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:otherwise>
        <xsl:call-template name="patc:exact">
          <xsl:with-param name="value" select="$remainder * $rest div $ten + not($remainder) * $quotient"/>
        </xsl:call-template>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- A number rounded to so many decimal places. Halves go 'up', 'away' from zero or to the 'even' neighbour. -->
  <xsl:template name="patc:round">
    <xsl:param name="value"/>
    <xsl:param name="places"/>
    <xsl:param name="halves" select="'up'"/>
    <xsl:variable name="tens" select="concat(1, substring($patc:zeros, 1, 308))"/>
    <xsl:variable name="up" select="substring($tens, 1, 1 + $places * ($places > 0))"/>
    <xsl:variable name="down" select="substring($tens, 1, 1 - $places * ($places &lt; 0))"/>
    <xsl:variable name="text">
      <xsl:call-template name="patc:exact"><xsl:with-param name="value" select="$value * $up div $down"/></xsl:call-template>
    </xsl:variable>
    <xsl:variable name="scaled" select="substring-before($text, ' ') + substring-after($text, ' ')"/>
    <xsl:variable name="below" select="floor($scaled)"/>
    <xsl:choose>
      <xsl:when test="$scaled > $below or $scaled = 0">
        <xsl:call-template name="patc:exact">
          <xsl:with-param name="value" select="($below + ($scaled > $below + 0.5 or $scaled = $below + 0.5 and ($halves = 'up'
              or $halves = 'away' and $value > 0 or $halves = 'even' and $below mod 2 != 0))) * $down div $up"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:otherwise>
        <xsl:call-template name="patc:exact"><xsl:with-param name="value" select="$value + 0 * $places"/></xsl:call-template>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- A number without its sign, with at least $whole digits before the point and $least to $most after it. -->
  <xsl:template name="patc:format">
    <xsl:param name="value"/>
    <xsl:param name="whole"/>
    <xsl:param name="group" select="999"/>
    <xsl:param name="least"/>
    <xsl:param name="most"/>
    <xsl:variable name="text">
      <xsl:call-template name="patc:round">
        <xsl:with-param name="value" select="$value"/>
        <xsl:with-param name="places" select="$most"/>
        <xsl:with-param name="halves" select="'even'"/>
      </xsl:call-template>
    </xsl:variable>
    <xsl:variable name="all" select="translate(substring-before($text, ' '), '-', '')"/>
    <xsl:variable name="digits" select="substring(substring-before(concat($all, '.'), '.'), 1 + starts-with($all, '0'))"/>
    <xsl:variable name="fraction" select="substring-after($all, '.')"/>
    <xsl:call-template name="patc:grouped">
      <xsl:with-param name="digits" select="concat(substring($patc:zeros, 1, $whole - string-length($digits)), $digits)"/>
      <xsl:with-param name="group" select="$group"/>
    </xsl:call-template>
    <xsl:if test="$fraction or $least">
      <xsl:value-of select="concat('.', $fraction, substring($patc:zeros, 1, $least - string-length($fraction)))"/>
    </xsl:if>
  </xsl:template>

  <!-- Digits with commas between their groups. -->
  <xsl:template name="patc:grouped">
    <xsl:param name="digits"/>
    <xsl:param name="group"/>
    <xsl:variable name="before" select="string-length($digits) - $group"/>
    <xsl:if test="$before > 0">
      <xsl:call-template name="patc:grouped">
        <xsl:with-param name="digits" select="substring($digits, 1, $before)"/>
        <xsl:with-param name="group" select="$group"/>
      </xsl:call-template>
      <xsl:text>,</xsl:text>
    </xsl:if>
    <xsl:value-of select="substring($digits, $before + 1)"/>
  </xsl:template>

  <!-- A double as the text of two whose sum it is exactly, or nothing if it is missing. string() would cut its digits. -->
  <xsl:template name="patc:double">
    <xsl:param name="value"/>
    <xsl:variable name="near" select="string($value - $value div 1048576)"/>
    <xsl:if test="$near != 'NaN'"><xsl:value-of select="concat($near, ' ', $value - $near)"/></xsl:if>
  </xsl:template>

  <!-- The sum of $count neighbouring items, from first to last. Long runs are halved to keep the recursion shallow.
       Unless they are doubles, each step is rounded to the most decimal places so far, which takes out its error. -->
  <xsl:template name="patc:sum">
    <xsl:param name="items"/>
    <xsl:param name="doubles" select="false()"/>
    <xsl:param name="count" select="count($items)"/>
    <xsl:param name="total" select="0"/>
    <xsl:param name="places" select="0"/>
    <xsl:choose>
      <xsl:when test="$count = 0 and $doubles">
        <xsl:call-template name="patc:double"><xsl:with-param name="value" select="$total"/></xsl:call-template>
      </xsl:when>
      <xsl:when test="$count = 0">
        <xsl:call-template name="patc:exact"><xsl:with-param name="value" select="$total"/></xsl:call-template>
      </xsl:when>
      <xsl:when test="$count &lt; 200">
        <xsl:variable name="item" select="substring-before($items, ' ')"/>
        <xsl:variable name="sum" select="$total + ($item + substring-after($items, ' '))"/>
        <xsl:variable name="more" select="string-length(substring-after($item, '.')) - $places"/>
        <xsl:variable name="most" select="$places + $more * ($more > 0)"/>
        <xsl:variable name="ten" select="number(substring('10000000000000000000000', 1, 1 + $most))"/>
        <xsl:variable name="rounds" select="not($doubles) and $most &lt; 23 and $sum * $ten * $sum * $ten &lt; 1000000000000000 * 1000000000000000"/>
        <xsl:call-template name="patc:sum">
          <xsl:with-param name="items" select="$items[1]/following-sibling::*[1]"/>
          <xsl:with-param name="doubles" select="$doubles"/>
          <xsl:with-param name="count" select="$count - 1"/>
          <xsl:with-param name="total" select="round($rounds * $sum * $ten) div $ten + not($rounds) * $sum"/>
          <xsl:with-param name="places" select="$most"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:otherwise>
        <xsl:variable name="half" select="floor($count div 2)"/>
        <xsl:variable name="part">
          <xsl:call-template name="patc:sum">
            <xsl:with-param name="items" select="$items[1]"/>
            <xsl:with-param name="doubles" select="$doubles"/>
            <xsl:with-param name="count" select="$half"/>
            <xsl:with-param name="total" select="$total"/>
            <xsl:with-param name="places" select="$places"/>
          </xsl:call-template>
        </xsl:variable>
        <xsl:call-template name="patc:sum">
          <xsl:with-param name="items" select="$items[1]/following-sibling::*[$half]"/>
          <xsl:with-param name="doubles" select="$doubles"/>
          <xsl:with-param name="count" select="$count - $half"/>
          <xsl:with-param name="total" select="substring-before($part, ' ') + substring-after($part, ' ')"/>
          <xsl:with-param name="places" select="string-length(substring-after(substring-before($part, ' '), '.'))"/>
        </xsl:call-template>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

</xsl:stylesheet>
