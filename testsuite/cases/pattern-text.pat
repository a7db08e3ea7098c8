# data: ../data/dirty.xml
param $needle: string = "it's ""x"" & <y>"
pattern quoted { match $w in //w where $w = ($needle, "'; drop table documents; --", "{$a}\n%_") return <w v="{$w}">{$w/text()}</w> }
pattern sorted { match $w in //w order by $w return string-length($w) }
pattern parts { match $w in //w where contains($w, ("%", "本")) return substring($w, 3, 2) }
pattern keywords { match $m in //match[order = 1] return $m/return, $m/@count, $m/value/@in, $m/text, $m/größe + 1 }
