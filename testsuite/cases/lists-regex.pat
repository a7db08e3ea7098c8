# data: ../data/lists.xml
# plan: 3
# refuses: xsltproc saxon-xslt1 rumble
param $with: string = "$1\"
pattern groups { return replace("2024-03-01", "(\d+)-(\d+)-(\d+)", "$3.$2.$1 \$\\ $0"), replace("ab", "(a)|(b)", "[$1|$2]") }
pattern digit_after_group { return replace("ab", "(a)", "$10"), replace("ab", "a", "$0\\1"), replace("ab", "a", concat("$0", count(//by))) }
pattern computed { return replace("a-b", "-", concat("<$0", $with, ">")) }
pattern first_alternative { return replace("abab", "a|ab", "x"), replace("aabb", "(a*?)(b+)", "<$1,$2>"), replace("<a><b>", "<.+?>", "t") }
pattern flags {
  match $t = string(//book[4]/title)
  return matches($t, "one.two"), matches($t, "one.two", "s"), matches($t, "^two", "m"), matches($t, "one$"),
         matches($t, "O N E $", "imx"), replace($t, "^.", "_", "m"), count(tokenize($t, "E\s", "i"))
}
pattern lines { match $b in //book where matches($b/title | $b/by, "^two|^Cy$", "m") return $b/@id }
pattern ends { return join(tokenize(" a  b ", "\s"), "|") }
