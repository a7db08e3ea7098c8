pattern let { return let $x := 1 return $x }
pattern simple_map { return //a ! name() }
pattern concatenation { return "a" || "b" }
pattern arrow { return //a => count() }
pattern instance { return //a instance of element() }
pattern map { return map { "a": 1 } }
pattern functions { return doc("a.xml"), head(//a), deep-equal(//a, //b), xs:float(//a) }
pattern type { return //a castable as xs:gYear }
pattern flwor { return for $a in //a order by $a return $a }
