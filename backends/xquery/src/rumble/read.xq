(: The files of a folder, of a glob that ends in .xml, or of a list that ends in .txt. :)
declare function local:files($place as xs:string) as xs:string* {
  if (ends-with($place, '.txt')) then unparsed-text-lines($place)[. ne '']
  else sort(jn:xml-files(local:glob($place)) ! local:uri(.))
};

(: Hadoop has no pattern for any depth, so this has one for each. :)
declare function local:glob($place as xs:string) as xs:string {
  if (ends-with($place, '.xml')) then $place
  else $place || '/{' || string-join(
    for $depth in (0, 1, 2, 3, 4, 5, 6, 7, 8, 9) return substring('*/*/*/*/*/*/*/*/*/*.xml', 19 - 2 * $depth), ',') || '}'
};

(: RumbleDB has no document-uri, but the id of a node spells the bytes of its file's path in base 36. :)
declare function local:uri($document as node()) as xs:string {
  let $digits := string-to-codepoints(substring-before(substring(generate-id($document), 2), 'P'))
  return local:escaped(fold-left($digits, 0, function($sum, $digit) {
    $sum * 36 + $digit - (if ($digit lt 97) then 48 else 87)
  }))
};

(: The bytes of a number as part of a URI. :)
declare function local:escaped($bytes as xs:integer) as xs:string {
  if ($bytes eq 0) then ''
  else
    let $byte := $bytes mod 256
    return local:escaped($bytes idiv 256) || (
      if ($byte ge 45 and $byte le 58 or $byte ge 64 and $byte le 90 or $byte eq 95 or $byte ge 97 and $byte le 122)
      then codepoints-to-string($byte)
      else '%' || string-join(($byte idiv 16, $byte mod 16) ! substring('0123456789ABCDEF', . + 1, 1)))
};

(: A file's text, in the encoding that it declares. :)
declare function local:text($uri as xs:string) as xs:string {
  let $text := try { unparsed-text($uri) } catch *:FOUT1190 | *:FOUT1200 { unparsed-text($uri, 'ISO-8859-1') || '&#xFDD0;' }
  let $declaration := if (starts-with($text, '&lt;?xml')) then substring-before($text, '?>') else ''
  let $encoding := tokenize(substring-after($declaration, 'encoding'), '["'']')[2]
  return
    if (exists($encoding) and not(starts-with(upper-case($encoding), 'UTF-'))) then unparsed-text($uri, $encoding)
    else if (ends-with($text, '&#xFDD0;')) then local:stop($uri, 'it is not UTF-8 and declares no other encoding')
    else $text
};

(: A document with all its text. RumbleDB's parser drops text that is white space alone, so such text gets the
   noncharacter U+FDD0 before it is parsed, and the tree is then built again without. :)
declare function local:read($uri as xs:string) as node() {
  let $text := local:text($uri)
  let $prolog := local:prolog($text)
  let $body := substring-after($text, $prolog)
  return
    if (matches($text, '[&#xFDD0;-&#xFDD4;]|&amp;#(x0*[Ff][Dd][Dd][0-4]|0*649(7[6-9]|80));')) then
      local:stop($uri, 'it has one of the noncharacters U+FDD0 to U+FDD4')
    else if (matches($prolog, '&lt;!ENTITY\s+(%\s+)?\S+\s+("[^"]*|''[^'']*)(<|&amp;#0*60;|&amp;#x0*3[Cc];)')) then
      local:stop($uri, 'it declares an entity that holds markup')
    else
      let $marked := replace($body, '([\s;])(<|\]\]>)', '$1&#xFDD0;$2')
      let $all := try { parse-xml($prolog || '<all>' || $marked || '</all>')/* } catch * { () }
      return
        if (count($all/*) ne 1 or $all/text()[matches(., '[^\s&#xFDD0;]')]) then local:stop($uri, 'it is not well-formed XML')
        else document { local:rebuilt($all/*, local:attribute-order($all, $body)) }
};

(: The XML declaration and the document type declaration, if there are any. :)
declare function local:prolog($text as xs:string) as xs:string {
  let $aside := '&lt;!--.*?-->|&lt;\?.*?\?>'
  let $quoted := '"[^"]*"|''[^'']*'''
  let $subset := '\[(' || $aside || '|&lt;![A-Z]([^"''>]*(' || $quoted || '))*[^"''>]*>|%[^;]*;|\s)*\]\s*'
  let $before := local:asides($text)
  let $rest := substring-after($text, $before)
  return
    if (not(starts-with($rest, '&lt;!DOCTYPE'))) then $before
    else $before || replace($rest, '^(&lt;!DOCTYPE([^"''\[>]*(' || $quoted || '))*[^"''\[>]*(' || $subset || ')?>).*', '$1', 's')
};

(: The white space, comments and processing instructions at the start of a text. :)
declare function local:asides($text as xs:string) as xs:string {
  let $first := replace($text, '^(\s+|&lt;!--.*?-->|&lt;\?.*?\?>|.).*', '$1', 's')
  return
    if (matches($first, '^\s|^&lt;[!?]')) then $first || local:asides(substring-after($text, $first))
    else ''
};

(: For each element with several attributes, their names as written: the parser sorts them. :)
declare function local:attribute-order($all as node(), $body as xs:string) as map(*) {
  if (not($local:main-keeps-attribute-order)) then map {}
  else
    let $markup := replace($body, '&lt;!--.*?-->|&lt;!\[CDATA\[.*?\]\]>|&lt;\?.*?\?>', '', 's')
    let $tags := array { tail(tokenize($markup, '<'))[not(starts-with(., '/'))] }
    return map:merge(
      for $element at $place in $all//*
      where count($element/@*) gt 1
      let $tag := substring-before(replace($tags($place), '"[^"]*"|''[^'']*''', ''), '>')
      return map:entry(generate-id($element), tail(tokenize($tag, '[\s=/]+'))))
};

(: An element without U+FDD0, and with its attributes in order. :)
declare function local:rebuilt($element as node(), $order as map(*)) as node() {
  element { node-name($element) } {
    for $prefix in in-scope-prefixes($element)[. ne 'xml' and . ne '']
    return namespace { $prefix } { namespace-uri-for-prefix($prefix, $element) },
    let $names := if ($local:main-keeps-attribute-order) then $order(generate-id($element)) else ()
    for $attribute in
      if (empty($names)) then $element/@*
      else (for $name in $names return $element/@*[local:qname(.) eq $name], $element/@*[empty(index-of($names, local:qname(.)))])
    return attribute { node-name($attribute) } { translate($attribute, '&#xFDD0;', '') },
    for $child in $element/node()
    return
      if ($child instance of element()) then local:rebuilt($child, $order)
      else
        let $text := translate($child, '&#xFDD0;', '')
        return
          if ($child instance of text()) then text { $text }
          else if ($child instance of comment()) then comment { $text }
          else processing-instruction { local-name($child) } { $text }
  }
};

(: Ends the job, which is better than another answer. :)
declare function local:stop($uri as xs:string, $cause as xs:string) {
  error(QName('urn:patc', 'patc:document'), 'cannot read ' || $uri || ': ' || $cause)
};

(: One line of JSON for a file. :)
declare function local:line($uri as xs:string, $result as xs:string) as xs:string {
  let $strings := ($uri, $result) ! replace(serialize(., map { 'method': 'json' }), '\\/', '/')
  return '{"file":' || $strings[1] || ',"result":' || $strings[2] || '}'
};
