# Where RumbleDB departs from XQuery.
# data: awkward.xml
param $label: string = "(: <!-- `{"

pattern spaces { match $t in //t return concat("[", $t, "]", count($t/text()), "[", normalize-space($t), "]") }
pattern copies { match $e in /*/* return $e }
pattern attribute_order { match $a in //@* return name($a) }
pattern names { match $e in //*:in/descendant-or-self::* return concat(name($e), " ", namespace-uri($e)) }
pattern parts { match $t in //t return concat(substring($t, 2, 2), "|", substring($t, 9), "|", substring($t, number($t))) }
pattern digits { match $n in //n return number($n) }
pattern dates { match $d in //d return missing(date($d)), missing(datetime($d)) }
pattern expressions {
  match $t in //t
  return concat(matches($t, "b$"), matches($t, "^\w+_$"), matches($t, "\d"), matches($t, "^a[a-z-[c]]\s$", "i"),
                matches($t, "^...$"), matches($t, "([a-z]).*\1"), matches($t, "[^\n&&]$"))
}
pattern backwards {
  match $i in //i
  return concat($i/preceding-sibling::*[1], "|", $i/preceding::*[2], "|", name($i/ancestor-or-self::*[last()]))
}
pattern first_before { match $i in //i[(preceding-sibling::*)[1] = "one"][preceding-sibling::*[1] != "one"] return $i }
pattern in_paths { return count(//t[i = ("two", "four")]/i), count(//t[i]/i), count(//t[not(@z = 1)]/text()) }
pattern lexer { return $label, "<!--", "-->", "(:", ":)", "<?a ", "?>", "(# a ", "#)", "}`", <a b="(: `">(: `</a>, ":)" }
