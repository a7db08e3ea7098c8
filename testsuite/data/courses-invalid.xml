<faculty>
  <course code="A"><phone>1</phone><name>One <b>bold</b></name><name>Two</name><phone>2</phone><room/></course>
  <people>stray</people>
  <course><course code="inner"><name>Hidden</name></course></course>
</faculty>
