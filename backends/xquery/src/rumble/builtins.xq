(: RumbleDB's own gives nothing for nothing. :)
declare function local:string($item as item()?) as xs:string {
  string(($item, '')[1])
};

(: RumbleDB's own takes U+00A0 and other spaces of Unicode for white space. :)
declare function local:normalize-space($text as item()?) as xs:string {
  string-join(tokenize(string($text), '[ \t\r\n]+')[. ne ''], ' ')
};

(: RumbleDB's own counts in UTF-16, fails on places outside the text, and takes NaN for 0. :)
declare function local:substring($text as item()?, $start as xs:double, $length as xs:double) as xs:string {
  let $whole := string-to-codepoints(string($text))
  let $from := round($start)
  let $to := $from + round($length)
  let $first := if ($from lt 1) then 1 else $from
  let $end := if ($to gt count($whole)) then count($whole) + 1 else $to
  return
    if ($first lt $end) then codepoints-to-string(subsequence($whole, xs:integer($first), xs:integer($end - $first)))
    else ''
};

(: The same, to the end of the text. :)
declare function local:substring($text as item()?, $start as xs:double) as xs:string {
  local:substring($text, $start, xs:double('INF'))
};

(: RumbleDB's name() puts a default namespace before the name. :)
declare function local:qname($node as node()?) as xs:string {
  string-join((prefix-from-QName(node-name($node))[. ne ''], local-name($node)), ':')
};

(: In RumbleDB $ also matches before a last line end, so text and pattern have noncharacters for those. :)
declare function local:matches($text as item()?, $pattern as xs:string) as xs:boolean {
  matches(translate(string($text), '&#10;&#13;&#x85;&#x2028;&#x2029;', '&#xFDD0;&#xFDD1;&#xFDD2;&#xFDD3;&#xFDD4;'), $pattern)
};

(: The exact value of a double. RumbleDB's cast gives the shortest digits, which would be rounded twice. :)
declare function local:exact($number as xs:double) as xs:decimal {
  if (abs($number) ge 1e25) then local:exact($number div 1073741824) * 1073741824
  else if (abs($number) ge 9007199254740992e0) then local:exact($number div 2) * 2
  else if ($number eq floor($number)) then xs:integer($number)
  else local:exact($number * 1048576) * 0.00000095367431640625
};

(: Inside a path RumbleDB takes = for eq. :)
declare function local:equal($lefts as item()*, $rights as item()*) as xs:boolean {
  some $left in $lefts, $right in $rights satisfies $left eq $right
};

(: Inside a path RumbleDB takes != for ne. :)
declare function local:unequal($lefts as item()*, $rights as item()*) as xs:boolean {
  some $left in $lefts, $right in $rights satisfies $left ne $right
};

(: Inside a path RumbleDB takes < for lt. :)
declare function local:less($lefts as item()*, $rights as item()*) as xs:boolean {
  some $left in $lefts, $right in $rights satisfies $left lt $right
};

(: Inside a path RumbleDB takes <= for le. :)
declare function local:at-most($lefts as item()*, $rights as item()*) as xs:boolean {
  some $left in $lefts, $right in $rights satisfies $left le $right
};

(: Inside a path RumbleDB takes > for gt. :)
declare function local:greater($lefts as item()*, $rights as item()*) as xs:boolean {
  some $left in $lefts, $right in $rights satisfies $left gt $right
};

(: Inside a path RumbleDB takes >= for ge. :)
declare function local:at-least($lefts as item()*, $rights as item()*) as xs:boolean {
  some $left in $lefts, $right in $rights satisfies $left ge $right
};
