schema "../data/manual.xsd"
namespace meta = "urn:example:meta"

view misspelt { mark manual { mark sektion { mark nothing_more_is_said }  mark section[@stauts = "final"] } }
view nearby { in manual { mark section/id  mark team  mark em  mark meta:title } }
view no_root { mark title }
view two_namespaces { mark //line }
view foreign { mark manual/extra/note }
view deep { mark //titel }
