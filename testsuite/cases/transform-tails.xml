<r><c><b k="1"><b><e><n1/></e></b>text</b></c></r>
