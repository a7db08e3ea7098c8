<filtered><value>2</value></filtered>
