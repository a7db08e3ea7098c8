<results><refuted><value>0</value></refuted><impossible/><beside><value>2</value></beside></results>
