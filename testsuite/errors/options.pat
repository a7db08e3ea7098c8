# flags: --param latest=soon --param lastest=1 --input place=x.xml --only first
param $latest: number = 2026
input $places = "places.xml"
pattern fist { return $latest, count($places//place) }
