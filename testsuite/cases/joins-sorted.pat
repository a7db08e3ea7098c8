# data: ../data/loans.xml
# refuses: rumble
# Counts, sums and tests about the records below a value or in a range.

pattern rank { match $a in //loan return <r id="{$a/@id}" n="{count(//loan[year < $a/year])}" up="{count(//loan[year >= $a/year])}"/> }

pattern rank_in_room {
  match $a in //loan
  return <r id="{$a/@id}" n="{count(//loan[@room = $a/@room and year <= $a/year])}"/>
}

pattern balance {
  match $a in //loan
  return <r id="{$a/@id}" sum="{sum(//loan[date(from) <= date($a/from)]/fee)}" max="{max(//loan[year > $a/year]/fee)}"/>
}

pattern within_fifty_years {
  match $a in //loan
  return <r id="{$a/@id}" n="{count(//loan[year >= $a/year - 50 and year <= $a/year + 50])}"/>
}

pattern out_on_that_day {
  match $a in //loan
  return <r
    id="{$a/@id}"
    closed="{count(//loan[date(from) <= date($a/from) and date(to) >= date($a/from)])}"
    open="{count(//loan[date(from) < date($a/from) and date(to) > date($a/from)])}"
    fees="{sum(//loan[date(from) <= date($a/from) and date(to) > date($a/from)]/fee)}"/>
}

pattern inside_another {
  match $a in //loan
  where exists { $b in //loan where date($b/from) < date($a/from) and date($b/to) > date($a/to) }
  return $a/@id
}

pattern double_booked {
  match $a in //loan
  where exists {
    $b in //loan
    where not $b is $a and $b/@room = $a/@room and date($b/from) <= date($a/to) and date($b/to) >= date($a/from)
  }
  return $a/@id
}

pattern overlaps {
  match $a in //loan
  return <r id="{$a/@id}" n="{count(//loan[date(from) < date($a/to) and date(to) > date($a/from)])}"/>
}

pattern rank_in_branch {
  match $branch in //branch, $a in $branch/loan
  return <r id="{$a/@id}" n="{count($branch/loan[fee > $a/fee]) + 1}"/>
}

pattern rank_in_group {
  match $a in //loan
  group by $room = $a/@room
  return <r room="{$room}">{for $b in $a return <n>{count($a[year < $b/year])}</n>}</r>
}
