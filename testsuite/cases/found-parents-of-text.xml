<results><once><value>2</value></once><in_order><value>2 3</value></in_order></results>
