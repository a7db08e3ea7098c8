<faculty><course xmlns:x="urn:x" x:code="b"/></faculty>
