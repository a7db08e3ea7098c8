<results><start><value>abc</value><value>p</value></start><length><value/><value>ab</value><value/><value>bc</value></length></results>
