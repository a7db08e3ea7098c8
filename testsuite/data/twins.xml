<r><a id="1" k="p">x<b/></a><a id="2" k="p">x</a><a id="3" k="q">y</a></r>
