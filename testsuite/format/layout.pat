schema "../data/courses.xsd"
def repeated($r, $among, $key: path) = exists { $o in $among where $o/$key = $r/$key and not $o is $r }
def half()=/ * 2
pattern long { match $a in //course, $b in //course where exists { $r in $a/run, $s in $b/run where $r/@term = $s/@term and $r/@by != $s/@by and $a/name != $b/name and count($a/run) + count($b/run) > 2 and $a << $b } order by $a/@code desc,$b/@code report warning $a "{$a/@code}  meets {  $b/@code}" }
pattern branches { match $c in //course return if count($c/run) > 2 then "a course that runs again and again" else if $c/run then "a course that ran once or twice" else { {0} } }
pattern tags { match $p in //person return <person name="{$p/@surname}" {$p/@*}>{ match $c in //course where $c/lead/@ref = $p/@id order by number($c/credits/@amount) desc return $c/name }</person> }
pattern lines { return "one
   two", <pre> kept
      as it is </pre>, - -1 }
view marks { mark faculty { mark people {} mark course order by name desc,@code { # why
mark phone as @tel


 # apart

 add attributes @* in about{value em} } } }
