<results><counted><value>1</value></counted><never/></results>
