# data: ../data/manual.xml
schema "../data/manual.xsd"

view at_every_depth { copy //para[em] as p { copy //em as i  drop @id } }
view nested_blocks { copy //section[@id = "s2"] { copy figure { drop @*  in title { drop line[1]  add <more/> } }  drop warning/text() } }
view moved { copy //section[@id = "s3"] { copy @id as key  copy title as @name  copy //@src as @href } }
view drop_wins { copy //figure[seconds]/title { copy line as l  drop line[. = "A"]  add attributes ../@src } }
view inside_a_mark { mark manual/section[2] { copy title  copy @id } }
