# data: ../data/lists.xml
# plan: 3
# refuses: rumble
pattern forward { match $t in //see/tokenize(@to), $b in //book where concat("#", $b/@id) = $t return $b/@id }
pattern backward { match $b in //book where exists { $s in //see, $t in tokenize($s/@to) where $t = $b/@id } return $b/@id }
pattern among { match $b in //book where not concat("#", $b/@id) = //see/tokenize(@to) return $b/@id }
pattern shared_tags {
  match $a in //book
  return count { $b in //book where tokenize($b/@tags) = tokenize($a/@tags) and not $b is $a }
}
pattern frequency { match $all = //book/tokenize(@tags), $t in distinct($all) return concat($t, ":", count($all[. = $t])) }
pattern by_field { match $all = //by/upper-case(.), $b in //book return count { $n in $all where $n = $b/upper-case(by) } }
pattern extreme { match $b in //book where $b/@year < //book/(@year - 100) return $b/@id }
