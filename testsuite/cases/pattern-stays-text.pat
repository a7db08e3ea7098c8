# data: ../data/punctuation.xml
# flags: --param given='"{}&]]>:)--$$\<
namespace o = "urn:it's(::)$$--"
param $given: string
param $default: string = "'""{$x}&amp;]]>(::)--$$\n
</a>"
pattern literal { return "'""{$x}&amp;]]>(::)--$$\n
</a>" = $default, $default, $given }
pattern message { match $a in //o:a report info $a "'""{{{$a}}}&]]>:)--$$\" }
pattern built { return <o:e v="{$given}">{namespace-uri(//o:a)}</o:e> }
