# data: ../data/loans.xml
# Searches among siblings, along the document and below a shared ancestor.

pattern later_sibling { match $a in //loan where $a/code = $a/following-sibling::loan/code return $a/@id }

pattern earlier_sibling { match $a in //loan where $a/preceding-sibling::loan[@by = $a/@by] return $a/@id }

pattern seen_before { match $c in //code[. = preceding::code] return $c/../@id }

pattern earlier_loan { match $a in //loan where $a/code = $a/preceding::loan/code return $a/@id }

pattern later_loan { match $a in //loan where $a/@by = $a/following::loan/@by return $a/@id }

pattern places {
  match $a in //loan
  return <r
    id="{$a/@id}"
    before="{count($a/preceding-sibling::loan)}"
    after="{count($a/following-sibling::*)}"
    preceding="{count($a/preceding::loan)}"
    following="{count($a/following::loan)}"
    in_room="{count($a/preceding::loan[@room = $a/@room])}"
    siblings="{count($a/../loan)}"
    fees="{sum($a/preceding-sibling::loan/fee)}"/>
}

pattern up_to_each_break {
  match $n in //break
  return <r n="{$n/@n}">{for $a in //loan where $a/following-sibling::break[1] is $n return $a/@id}</r>
}

pattern stranger { match $a in //loan where not $a/ancestor::branch/people/person[@id = $a/@by] return $a/@id }

pattern in_branch {
  match $a in //loan
  return <r id="{$a/@id}" n="{count($a/ancestor::branch//loan[@by = $a/@by])}" all="{count($a/ancestor::*/loan)}"/>
}
