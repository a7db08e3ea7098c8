# data: document.xml
input $rooms = collection "../data/rooms"
def all($list) = join($list, "|")

pattern texts { match $w in //w group by $k = lower-case($w) return $k, count($w), all($w) }
pattern numbers { match $n in //n group by $k = number($n) return <g k="{$k}">{all($n)}</g> }
pattern moments { match $t in //t group by $day = date($t), $time = time($t), $at = datetime($t) return all($t) }
pattern own_names { match $n in //w, $piece = string($n) group by $value = string-length($n), $order = $n = "b" return $value, $order, all($piece) }
pattern lists { match $w in //w, $parts = tokenize($w), $codes = string-to-codepoints($w) group by $k = count($parts) return all($parts), sum($codes) }
pattern missing { match $n in //n, $v = number($n), $third = $n div 3, $big = $n > 1 group by $k = string-length($n) return all($v), all($third), all($big) }
pattern sets { match $a in //a, $b = $a//b, $k = $a/@k group by $key = count($a/c) > 0 return all($b/@id), all($k), count($b), $b[last()] }
pattern attributes { match $k in //@k group by $key = $k return $key, all($k/../@id) }
pattern pairs { match $a in //a, $b in $a//b, $t in reverse(tokenize("x y")) group by $k = concat($b, $t) return $k, count($a), all($b/@id), all($t) }
pattern documents { match $e in $rooms/* | /r/a group by $name = name($e) order by count($e), $name desc return $name, count($e/*), position() }
pattern one_match { match $r = /r/@id group by $k = string($r) return $k, position(), last() }
pattern by_key { match $w in //w group by $k = string($w) order by $k desc limit 12 return concat(position(), "/", last(), $k) }
pattern rows { match $w in //w, $t in tokenize($w) order by $t return <r n="{position()}" of="{last()}" in="{$w}">{$t}</r> }
pattern shared { match $a in //a, $all = $a//b, $b in $all order by $b return position(), last(), count($all), $b/@id }
pattern two_tables { match $c in //c, $w in //w where $c/@k limit 3 return position(), $c/@id, $w }
pattern inner { match $a in //a return <a>{ match $e in $a//* group by $name = name($e) order by count($e) desc return concat(position(), $name, $a/@id) }</a> }
pattern limits { match $n in //n return <n>{ match $c in //c limit number($n) return last() }</n> }
