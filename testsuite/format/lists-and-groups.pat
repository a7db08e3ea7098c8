pattern centuries{match $d in //origDate group by $century=floor(year(earliest($d/@notBefore)) div 100)+1,$place=$d/../origPlace where count($d)>1 order by count($d) desc limit 3
return <row rank="{position()}">{for $t in tokenize($d/@wit),$n in 1 to 3 where $t ne "" return upper-case($t)}</row>}
pattern short{match $a in //a limit 1 return $a}
pattern spellings{match $r in //ref except //ref[doi] where (some $d in $r/doi satisfies $d eq "10.5555/a-long-name") and (every $y in $r/@year satisfies $y castable as xs:integer?)
  # the attribute
  report error $r/@year "no year"}
