<results><several><value>2</value><value>2</value><value>1</value></several><none><value>1</value><value>2</value><value>3</value></none><shared><value>1</value><value>2</value></shared></results>
