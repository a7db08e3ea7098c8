# data: ../data/courses.xml
input $groups = "../data/groups.xml"
pattern unknown_group { match $p in //person where not $groups//group[@id = $p/@group] return $p/@id }
pattern members { match $g in $groups/groups/group return <group name="{$g/@name}">{count(//person[@group = $g/@id])}</group> }
