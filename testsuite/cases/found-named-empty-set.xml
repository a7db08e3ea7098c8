<named><value>0</value><value>0</value><value>0</value><value>0</value><value>0</value><value>0</value></named>
