# data: ../data/dirty.xml
# flags: --param most=2 --param since=2020-01-01Z
use "../data/lib/rules.pat"
namespace n = "urn:other"
param $since: date
param $step: number = -0.5

def key($r, $field: path) = passed($r, $field)
def passed($r, $field: path) = $r//$field
def abs($x) = "mine"

pattern used { match $p in //p where crowded($p) or foreign($p) return $p/@id }
pattern as_is = listed(//twins/r[3], k[2])
pattern changed = listed(//p[@id = 4], q/@id) report info $p "{$p/@id} has {count($p/q)}"
pattern params { return count(//d[>= $since]), $step * 3, abs(-1) }
pattern path_formal { match $p in //p[@id = 2] return join(key($p, q/@id | p/@id), " "), join($p/(q | p)/@id, " ") }
