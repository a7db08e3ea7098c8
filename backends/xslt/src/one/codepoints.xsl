<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:exsl="http://exslt.org/common" xmlns:patc="urn:patc:xslt">

  <!-- An item for the code point of each character. A long text is halved, to keep the recursion shallow. -->
  <xsl:template name="patc:codepoints">
    <xsl:param name="text"/>
    <xsl:variable name="half" select="floor(string-length($text) div 2)"/>
    <xsl:choose>
      <xsl:when test="$half">
        <xsl:call-template name="patc:codepoints">
          <xsl:with-param name="text" select="substring($text, 1, $half)"/>
        </xsl:call-template>
        <xsl:call-template name="patc:codepoints">
          <xsl:with-param name="text" select="substring($text, $half + 1)"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:when test="string($text)">
        <item>
          <xsl:call-template name="patc:codepoint"><xsl:with-param name="character" select="$text"/></xsl:call-template>
          <xsl:text> 0</xsl:text>
        </item>
      </xsl:when>
    </xsl:choose>
  </xsl:template>

  <!-- The code point of a character. -->
  <xsl:template name="patc:codepoint"
      xmlns:fn="http://www.w3.org/2005/xpath-functions" xmlns:str="http://exslt.org/strings">
    <xsl:param name="character"/>
    <xsl:variable name="place" select="string-length(substring-before($patc:characters, $character))"/>
    <xsl:choose>
      <xsl:when test="$place > 2"><xsl:value-of select="$place + 29"/></xsl:when>
      <xsl:when test="contains($patc:characters, $character)"><xsl:value-of select="9 + $place * $place"/></xsl:when>
      <xsl:when test="function-available('str:encode-uri')">
        <xsl:variable name="bytes" select="translate(str:encode-uri($character, true()), '%', '')"/>
        <xsl:variable name="length" select="string-length($bytes) div 2"/>
        <xsl:call-template name="patc:from-utf8">
          <xsl:with-param name="bytes" select="$bytes"/>
          <xsl:with-param name="limit" select="number(substring('  3216 8', 2 * $length - 1, 2))"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:when test="function-available('fn:string-to-codepoints')">
        <xsl:value-of select="fn:string-to-codepoints(string($character))"/>
      </xsl:when>
      <xsl:otherwise>
        <xsl:message terminate="yes">This processor cannot tell the code point of <xsl:value-of select="$character"/></xsl:message>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- The code point for hexadecimal bytes of UTF-8. The bits of the first that count are those below $limit. -->
  <xsl:template name="patc:from-utf8">
    <xsl:param name="bytes"/>
    <xsl:param name="limit" select="64"/>
    <xsl:param name="code" select="0"/>
    <xsl:variable name="high" select="string-length(substring-before('0123456789ABCDEF', substring($bytes, 1, 1)))"/>
    <xsl:variable name="low" select="string-length(substring-before('0123456789ABCDEF', substring($bytes, 2, 1)))"/>
    <xsl:choose>
      <xsl:when test="$bytes">
        <xsl:call-template name="patc:from-utf8">
          <xsl:with-param name="bytes" select="substring($bytes, 3)"/>
          <xsl:with-param name="code" select="$code * 64 + ($high * 16 + $low) mod $limit"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:otherwise><xsl:value-of select="format-number($code, '0')"/></xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- The character with a code point, or nothing if XML has none. -->
  <xsl:template name="patc:character"
      xmlns:fn="http://www.w3.org/2005/xpath-functions" xmlns:str="http://exslt.org/strings"
      xmlns:xs="http://www.w3.org/2001/XMLSchema">
    <xsl:param name="code"/>
    <xsl:choose>
      <xsl:when test="$code = 9 or $code = 10 or $code = 13">
        <xsl:value-of select="substring($patc:characters, 1 + ($code > 9) + ($code > 10), 1)"/>
      </xsl:when>
      <xsl:when test="not($code = floor($code)) or $code &lt; 32 or $code > 1114111
          or $code > 55295 and $code &lt; 57344 or $code = 65534 or $code = 65535"/>
      <xsl:when test="$code &lt; 1280"><xsl:value-of select="substring($patc:characters, $code - 28, 1)"/></xsl:when>
      <xsl:when test="function-available('str:decode-uri')">
        <xsl:variable name="bytes">
          <xsl:call-template name="patc:to-utf8"><xsl:with-param name="code" select="$code"/></xsl:call-template>
        </xsl:variable>
        <xsl:value-of select="str:decode-uri($bytes)"/>
      </xsl:when>
      <xsl:when test="function-available('fn:codepoints-to-string')">
        <xsl:value-of select="fn:codepoints-to-string(xs:integer($code))"/>
      </xsl:when>
      <xsl:otherwise>
        <xsl:message terminate="yes">This processor cannot tell the character for <xsl:value-of select="$code"/></xsl:message>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- A code point beyond ASCII as escaped bytes of UTF-8. The first byte has room for what is below $limit. -->
  <xsl:template name="patc:to-utf8">
    <xsl:param name="code"/>
    <xsl:param name="limit" select="64"/>
    <xsl:variable name="byte" select="128 + $code mod 64 + ($code &lt; $limit) * (128 - 2 * $limit)"/>
    <xsl:if test="$code >= $limit">
      <xsl:call-template name="patc:to-utf8">
        <xsl:with-param name="code" select="floor($code div 64)"/>
        <xsl:with-param name="limit" select="$limit div 2"/>
      </xsl:call-template>
    </xsl:if>
    <xsl:value-of select="concat('%',
        substring('0123456789ABCDEF', floor($byte div 16) + 1, 1), substring('0123456789ABCDEF', $byte mod 16 + 1, 1))"/>
  </xsl:template>

  <!-- The characters of XML up to U+04FF, in order. -->
  <xsl:variable name="patc:characters" select="concat('&#9;&#10;&#13; !&#34;#$%&#38;', &quot;'&quot;,
      '()*+,-./0123456789:;&#60;=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ[\]^_`abcdefghijklmnopqrstuvwxyz{|}~',
      '&#127;&#128;&#129;&#130;&#131;&#132;&#133;&#134;&#135;&#136;&#137;&#138;&#139;&#140;&#141;&#142;',
      '&#143;&#144;&#145;&#146;&#147;&#148;&#149;&#150;&#151;&#152;&#153;&#154;&#155;&#156;&#157;&#158;',
      '&#159;&#160;¡¢£¤¥¦§¨©ª«¬&#173;®¯°±²³´µ¶·¸¹º»¼½¾¿ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÐÑÒÓÔÕÖ×ØÙÚÛÜÝÞßàáâãäåæçèéêëìíîï',
      'ðñòóôõö÷øùúûüýþÿĀāĂăĄąĆćĈĉĊċČčĎďĐđĒēĔĕĖėĘęĚěĜĝĞğĠġĢģĤĥĦħĨĩĪīĬĭĮįİıĲĳĴĵĶķĸĹĺĻļĽľĿŀŁłŃńŅņŇňŉŊŋŌōŎŏ',
      'ŐőŒœŔŕŖŗŘřŚśŜŝŞşŠšŢţŤťŦŧŨũŪūŬŭŮůŰűŲųŴŵŶŷŸŹźŻżŽžſƀƁƂƃƄƅƆƇƈƉƊƋƌƍƎƏƐƑƒƓƔƕƖƗƘƙƚƛƜƝƞƟƠơƢƣƤƥƦƧƨƩƪƫƬƭƮƯ',
      'ưƱƲƳƴƵƶƷƸƹƺƻƼƽƾƿǀǁǂǃǄǅǆǇǈǉǊǋǌǍǎǏǐǑǒǓǔǕǖǗǘǙǚǛǜǝǞǟǠǡǢǣǤǥǦǧǨǩǪǫǬǭǮǯǰǱǲǳǴǵǶǷǸǹǺǻǼǽǾǿȀȁȂȃȄȅȆȇȈȉȊȋȌȍȎȏ',
      'ȐȑȒȓȔȕȖȗȘșȚțȜȝȞȟȠȡȢȣȤȥȦȧȨȩȪȫȬȭȮȯȰȱȲȳȴȵȶȷȸȹȺȻȼȽȾȿɀɁɂɃɄɅɆɇɈɉɊɋɌɍɎɏɐɑɒɓɔɕɖɗɘəɚɛɜɝɞɟɠɡɢɣɤɥɦɧɨɩɪɫɬɭɮɯ',
      'ɰɱɲɳɴɵɶɷɸɹɺɻɼɽɾɿʀʁʂʃʄʅʆʇʈʉʊʋʌʍʎʏʐʑʒʓʔʕʖʗʘʙʚʛʜʝʞʟʠʡʢʣʤʥʦʧʨʩʪʫʬʭʮʯʰʱʲʳʴʵʶʷʸʹʺʻʼʽʾʿˀˁ˂˃˄˅ˆˇˈˉˊˋˌˍˎˏ',
      'ːˑ˒˓˔˕˖˗˘˙˚˛˜˝˞˟ˠˡˢˣˤ˥˦˧˨˩˪˫ˬ˭ˮ˯˰˱˲˳˴˵˶˷˸˹˺˻˼˽˾˿&#768;&#769;&#770;&#771;&#772;&#773;&#774;&#775;',
      '&#776;&#777;&#778;&#779;&#780;&#781;&#782;&#783;&#784;&#785;&#786;&#787;&#788;&#789;&#790;&#791;',
      '&#792;&#793;&#794;&#795;&#796;&#797;&#798;&#799;&#800;&#801;&#802;&#803;&#804;&#805;&#806;&#807;',
      '&#808;&#809;&#810;&#811;&#812;&#813;&#814;&#815;&#816;&#817;&#818;&#819;&#820;&#821;&#822;&#823;',
      '&#824;&#825;&#826;&#827;&#828;&#829;&#830;&#831;&#832;&#833;&#834;&#835;&#836;&#837;&#838;&#839;',
      '&#840;&#841;&#842;&#843;&#844;&#845;&#846;&#847;&#848;&#849;&#850;&#851;&#852;&#853;&#854;&#855;',
      '&#856;&#857;&#858;&#859;&#860;&#861;&#862;&#863;&#864;&#865;&#866;&#867;&#868;&#869;&#870;&#871;',
      '&#872;&#873;&#874;&#875;&#876;&#877;&#878;&#879;ͰͱͲͳʹ͵Ͷͷ͸͹ͺͻͼͽ;Ϳ΀΁΂΃΄΅Ά·ΈΉΊ΋Ό΍ΎΏΐΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟ',
      'ΠΡ΢ΣΤΥΦΧΨΩΪΫάέήίΰαβγδεζηθικλμνξοπρςστυφχψωϊϋόύώϏϐϑϒϓϔϕϖϗϘϙϚϛϜϝϞϟϠϡϢϣϤϥϦϧϨϩϪϫϬϭϮϯϰϱϲϳϴϵ϶ϷϸϹϺϻϼϽϾϿ',
      'ЀЁЂЃЄЅІЇЈЉЊЋЌЍЎЏАБВГДЕЖЗИЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯабвгдежзийклмнопрстуфхцчшщъыьэюяѐёђѓєѕіїјљњћќѝўџ',
      'ѠѡѢѣѤѥѦѧѨѩѪѫѬѭѮѯѰѱѲѳѴѵѶѷѸѹѺѻѼѽѾѿҀҁ҂&#1155;&#1156;&#1157;&#1158;&#1159;&#1160;&#1161;ҊҋҌҍҎҏҐґҒғҔҕ',
      'ҖҗҘҙҚқҜҝҞҟҠҡҢңҤҥҦҧҨҩҪҫҬҭҮүҰұҲҳҴҵҶҷҸҹҺһҼҽҾҿӀӁӂӃӄӅӆӇӈӉӊӋӌӍӎӏӐӑӒӓӔӕӖӗӘәӚӛӜӝӞӟӠӡӢӣӤӥӦӧӨөӪӫӬӭӮӯӰӱӲӳӴӵ',
      'ӶӷӸӹӺӻӼӽӾӿ')"/>

</xsl:stylesheet>
