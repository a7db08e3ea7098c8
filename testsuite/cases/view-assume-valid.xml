<results><phones><course><phone area="0100"/><em>keys</em></course><course/><course/></phones><leads><value>Berg</value><value>Kühn</value></leads></results>
