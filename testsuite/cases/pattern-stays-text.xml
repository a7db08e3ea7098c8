<results><literal><value>true</value><value>'"{$x}&amp;amp;]]&gt;(::)--$$\n
&lt;/a></value><value>'"{}&amp;]]&gt;:)--$$\&lt;</value></literal><message><finding severity="info">'"{found}&amp;]]&gt;:)--$$\</finding></message><built><o:e xmlns:o="urn:it's(::)$$--" v="'&quot;{}&amp;]]&gt;:)--$$\&lt;">urn:it's(::)$$--</o:e></built></results>
