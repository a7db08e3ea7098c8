<faculty xmlns:x="urn:x"><course code="a" x:code="b"/></faculty>
