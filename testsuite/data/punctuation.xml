<r xmlns:o="urn:it's&amp;(::)$$--"><o:a>found</o:a></r>
