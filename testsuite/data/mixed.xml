<r id="0">x<a id="1">y<k id="2"/></a><k id="3"/></r>
