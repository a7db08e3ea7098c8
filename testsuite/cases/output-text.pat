# data: ../data/courses.xml
output text
pattern codes { match $c in //course return $c/@code, count($c/run) }
pattern elements { match $c in //course[about] return $c/about, <p>{$c/@code}: <b>{$c/phone}</b> &amp; more</p> }
pattern blank { return "", 1 div 0, //none }
pattern findings { match $l in //lead[not @ref = //person/@id] report error $l "{$l/@ref} <is> unknown" }
