<results><below><value>4</value><value>5</value></below><in_order><value>3 5 6 7</value><value>3 5 6 7</value></in_order></results>
