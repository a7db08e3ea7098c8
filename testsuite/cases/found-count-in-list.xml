<results><at_most><value>1</value><value>2</value><value>4</value></at_most><mirrored><value>1</value><value>2</value><value>4</value></mirrored></results>
