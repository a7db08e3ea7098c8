<shelf>
  <book>
    <part n="1"><div><div><p>a</p><part><div><p>b</p></div></part></div><p>c</p></div><note/></part>
    <part><div><div><p>d</p></div></div></part>
  </book>
  <part n="2"><div><div><book><p>e</p></book><note/></div></div></part>
</shelf>
