namespace n = "urn:x"
param $most: number = 1
def crowded($r) = count($r/*) > $most
def foreign($r) = $r/n:q
pattern listed($records, $key: path) { match $r in $records report error $r "{spelling($key)}={$r/$key}" }
