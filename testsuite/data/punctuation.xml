<r xmlns:o="urn:it's(::)$$--"><o:a>found</o:a></r>
