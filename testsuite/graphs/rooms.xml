<catalog xmlns:x="urn:extra">
  <room id="r1" floor="2"><object id="a"><value>10</value></object><object id="b"><value>9.5</value></object><x:guard/></room>
  <room id="r2" floor="1"><object id="c"><value>10</value></object></room>
  <room id="r3" floor="1"/>
</catalog>
