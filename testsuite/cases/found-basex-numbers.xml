<results><at_most><value>true</value><value>1</value><value>true</value><value>1</value><value>true</value><value>1</value></at_most><truth><value/></truth></results>
