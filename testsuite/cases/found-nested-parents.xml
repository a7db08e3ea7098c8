<results><below><value>4</value><value>5</value></below><by_parent><q id="6"/><q id="7"/><q id="3"/><q id="5"/></by_parent><in_order><value>3 5 6 7</value><value>3 5 6 7</value></in_order></results>
