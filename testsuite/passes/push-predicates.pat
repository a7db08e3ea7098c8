pattern earliest { match $a in //a, $b in $a/b where $b/@x = 1 and $a/@y = 2 return $b }
pattern outward { match $a in //a where exists { $c in //c where $a/@y = 2 and $c/d } return $a }
pattern through_a_name { match $a in //a, $b in //b, $key = $b/key where $key = $a/key return $key }
pattern out_of_content { match $a in //a return if $a/@on then $a else () }
