<r><c><b k="1"><b><k>p</k></b>text</b></c></r>
