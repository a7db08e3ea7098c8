<results><known/><present><value>2</value></present><inside><value>1</value><value>2</value></inside><around><value>2</value></around></results>
