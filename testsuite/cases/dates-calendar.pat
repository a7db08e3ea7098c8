# data: ../data/amounts.xml
# plan: 2
# flags: --today 2030-02-01
use std
param $since: date = "2020-02-29"
pattern parts {
  match $d in //d
  return <d from="{earliest($d)}" to="{latest($d)}" year="{year($d)}" month="{month($d)}" day="{day($d)}"
    before="{earliest($d) - 1}" after="{1 + latest($d)}" utc="{earliest(datetime($d))}"/>
}
pattern sorted { match $d in //d[not missing(earliest(.))] order by latest($d) desc return $d/text() }
pattern days { return current-date() - $since, $since - "2020-01-01", $since + 0.5, year($since + 307), $since }
pattern seconds { return time(//t[2]) - time(//t[1]), time(//t[3]) - time(//t[1]), datetime(//d[11]) - datetime(//d[12]) }
pattern outside = date_range(//d, ., "1450-06", $since) report error $d "{$d}"
pattern reversed = before(//d, ., following-sibling::d[1]) report error $d "{$d}"
