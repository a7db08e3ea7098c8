<results><kinds>?<top/><e><e/><e/><e><n>2</n><e/><any-p><e/><in-letter><wanted/></in-letter><e/></any-p><e><first/><second><e><last/></e></second><last/></e></e><e><n>1</n><e><in-letter/></e><any-p><rend>rend</rend><rend>x:rend</rend><e/><e/><e/><exact/><positive n="5">0.20</positive><e/></any-p><any-p><other-p/></any-p></e></e></kinds><words>
  AdaMax &amp; Moritz
  
    On engines
    Dear M., it weaves allsic &lt;patterns&gt;.
    tennineinnernone
  
  
    On rain
    To A. and N.at 0.1, 0.20, n/a
    foreign deep 
  
</words><root><all>910</all></root></results>
