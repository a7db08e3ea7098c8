<r><a id="1"><k>p</k><a id="2"><k>q</k></a></a><b id="3"><a id="4"/></b></r>
