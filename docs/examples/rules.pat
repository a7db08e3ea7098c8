# Checks on a museum's catalogue. Try them on catalog.xml.
param $latest: number = 2026

pattern city_in_two_countries {
  match $a in //object
  where exists { $b in //object where $b/place/city = $a/place/city and $b/place/country != $a/place/country }
  report error $a "{$a/place/city} also lies in another country"
}

pattern from_the_future {
  match $year in //object/year
  where $year > $latest
  report warning $year "{$year} is after {$latest}"
}
