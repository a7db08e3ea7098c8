pattern braces { match $o in //object return "object {$o/@id}" }
pattern as_text { return //due < "2026-01-31" }
