declare namespace map = "http://www.w3.org/2005/xpath-functions/map";
declare namespace output = "http://www.w3.org/2010/xslt-xquery-serialization";
declare option output:indent "no";
let $known := map:merge(//person/@id ! map:entry(string(), true()))
return <tokens>{
  for $a in //object, $t in tokenize(string-join($a/creator/@ref, " "))
  where not(map:contains($known, $t))
  return <value>{$t}</value>
}</tokens>
