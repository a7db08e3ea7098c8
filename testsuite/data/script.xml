<r><a>x&lt;/script>&lt;img src=x>&lt;/b></a><b>&lt;</b><c>/style>&amp;</c></r>
