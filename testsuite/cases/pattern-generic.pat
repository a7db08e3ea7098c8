# data: ../data/courses.xml
def dangling($from, $to, $key: path) = not exists { $t in $to where $t/$key = $from }

pattern references($from, $to, $key: path) {
  match $r in $from where dangling($r, $to, $key)
  report error $r "{$r} is not defined"
}

pattern leads = references(//lead/@ref, //person, @id)
pattern idle { match $p in //person where dangling($p/@id, //lead, @ref) report warning $p "{$p/@surname} leads no course" }
