# data: document.xml
namespace x = "urn:x"
pattern copies { match $e in //*[@id][not(ns)] return $e }
pattern computed { match $w in //w return <{$w} {$w}="1" b="2">{$w/text()}</> }
pattern later_wins { match $e in //*[@id] return <m id="0" {$e/@*} k="last"/> }
pattern one_prefix_twice { match $e in /r return <x:m x:k="mine" {$e//@*}><x:n/></x:m> }
pattern named_attributes { match $e in //a return <m k="none" {$e/@k} {$e/@x:k} {$e//@id}/> }
pattern default_namespace { match $e in //a | //*:d return <m xmlns="urn:q">{$e/*}<{name($e)}><n/></><o xmlns=""/></m> }
pattern unwritable_names { match $e in //*:e return <a_xb ሀ="{$e/@z}"><ሀ>{string($e)}</ሀ></a_xb> }
pattern mixed { match $a in //a return <m>{if $a/@k then "a&b" else <n/>}{match $t in $a/text() return $t}</m> }
pattern leading_line_feed { return <m>{/r/text()}</m> }
pattern children { match $a in /r/a where $a/c > 3 or $a/*/@k = "q" return $a/c }
