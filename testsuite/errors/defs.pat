def even($n) = $n = 0 or odd($n - 1)
def odd($n) = $n != 0 and even($n - 1)
def under($n) = $n/parent::a or under($n/..)
def unused($r) = $s/title
def later($a, $b) = date($a) > date($b)
def key($r, $field: path) = $r/$field
pattern generic($records) { match $r in $records return $r }

pattern uses { match $n in //n where even($n) return $n }
pattern arguments { match $n in //n where later($n, 2020) or later($n) return key($n, //id), generic($n) }
pattern not_generic = later(//a, //b)
pattern no_step { match $a in //a, $b in //b return $a/$b }
