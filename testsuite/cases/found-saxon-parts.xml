<results><union><value>0</value><value>1</value></union><predicate><value>0</value></predicate><lookup><value>1</value><value>3</value></lookup><huge><value>true</value></huge></results>
