# data: ../data/lists.xml
# plan: 3
# refuses: rumble
pattern top { return /node()/concat(name(), "=", substring(normalize-space(), 1, 6)) }
pattern comments { match $c in //comment() return <c in="{name($c/..)}" after="{count($c/preceding-sibling::node())}">{$c}</c> }
pattern instructions { return //processing-instruction(keep), count(//processing-instruction()), count(//processing-instruction("none")) }
pattern children { match $n in //book[3]/node() return $n }
pattern axes {
  match $n in //processing-instruction("keep")
  return count($n/following-sibling::node()), count($n/following::comment()), count($n/preceding::node()[not self::text()]),
         count($n/ancestor-or-self::node()), count($n/self::node()), count($n/../@node()), count($n/../descendant-or-self::node())
}
pattern todo { match $c in //comment()[contains(., "note")] report warning $c "a comment in {$c/../@id}" }
pattern after_attribute { return count(//see[1]/@to/following::node() | //book[4]/@id/following::node()[1]), name(//book[4]/@id/following::node()[1]) }
