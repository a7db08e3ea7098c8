<object id="o1">
  <title>View of the Harbour</title>
  <made>1634-05-01</made>
  <maker ref="p1"/>
  <material>oil</material>
</object>
