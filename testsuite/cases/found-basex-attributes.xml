<results><owned><value>1</value><value>2</value></owned><own><value>2</value></own><siblings><value>0</value></siblings><stable><value>3</value><value>1</value><value>2</value></stable></results>
