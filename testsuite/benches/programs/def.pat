# Through a def and a name.
def dangling($from, $to, $key: path) = not exists { $t in $to, $k = $t/$key where $from = $k }
pattern def { match $r in /catalog/objects/object/creator/@ref where dangling($r, /catalog/people/person, @id) return $r }
