<results><unused><value>1</value></unused><sorted><value>2</value><value>1</value></sorted><outside><value>1</value><value>0</value></outside><chosen><value>both</value></chosen></results>
