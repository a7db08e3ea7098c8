<object id="o2">
  <made>ca. 1700</made>
  <maker ref="p7"/>
  <material>oil</material>
  <material>canvas</material>
</object>
