<results><owner><value>1</value><value>2</value></owner><named><value>3</value><value>4</value></named><text><value>p</value><value>q</value></text><root><value>2</value></root></results>
