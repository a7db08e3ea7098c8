<db>
  <people>
    <p id="p1" city="Rome"><name>Ann</name><no>1</no><born>1950-01-01</born></p>
    <p id="p2" city="Oslo"><name> Ann </name><name>Bo</name><no>02</no><born>1960-02-30</born></p>
    <p id="p3"><name>Cy</name><no>-0</no><born>1950-01-01Z</born></p>
    <p id="p3" city=""><name/><no>x</no></p>
  </people>
  <room id="r1">
    <o id="1"><k>a</k><f>x</f><n>1</n><by ref="p1" role="maker"/><by ref="p2" role="owner"/></o>
    <o id="2"><k>a</k><f>y</f><n>2.0</n><by ref="p2" role="maker"/><by ref="p2" role="maker"/></o>
    <o id="3"><k>b</k><k>a</k><f>x</f><n>0</n><by ref="p9"/></o>
    <o id="4"><k>c</k><k>c</k><f>x</f><f>y</f><n>ca. 3</n></o>
  </room>
  <room id="r2">
    <o id="5"><f>x</f><n>1</n><o id="6"><k>b</k><n>7</n><n>1</n><by ref="p3" role="owner"/></o></o>
    <o id="7"><k/><f/></o>
    <o id="8"><k/><f/><n>2</n></o>
    <o id="9"><k>d</k><f>z</f><n>5</n><by ref="p1" role="owner"/></o>
    <o id="10"><k>d</k><f>z</f><n>5</n></o>
  </room>
</db>
