# data: ../data/courses.xml
# Indexes that are no plain xsl:key.
input $groups = "../data/groups.xml"
param $term: string = "2008w"

pattern by_number { match $c in //course return count(//course[credits/@amount = number($c/credits/@amount)]) }
pattern by_two { match $r in //run where //run[@term = $r/@term and @by = $r/@by and not . is $r] return $r/@term }
pattern with_param { match $p in //person, $r in //run[@term = $term] where $r/@by = $p/@id return $p/@id, $r/../@code }
pattern other_input { match $p in //person, $g in $groups//group where $g/@id = $p/@group return $g/@name }
pattern by_identity { match $c in //course return count(//run[.. is $c]) }
pattern in_a_loop { match $c in //course, $a in $c/run where $c/run[@by = $a/@by]/@term != $a/@term return $a/@term }
pattern two_documents { match $x in $groups//group | //person return $x/@id }

# refuses: rumble
