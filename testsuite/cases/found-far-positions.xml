<results><literal><value>2</value><value>2</value></literal><given><value>2</value><value>2</value></given><computed><value>2</value><value>0</value></computed></results>
