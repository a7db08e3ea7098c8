# data: ../data/courses.xml
schema "../data/courses.xsd"

view one_owner { in //person[1] { mark @surname  mark @id as @key } }
view owner_in_a_marked_element { mark //course[1] { mark lead/@ref as @who } }
view lifted { mark //course { in run { value @term as @first }  mark about/em as @topic } }
view first_in_the_document_wins { mark //course { mark phone as @label  mark lead as @label } }
view as_elements { mark //person[2] { mark @group as g  mark @id as i } }
view beside_text { mark //phone { mark @area } }
view added { mark //course[3] { add attributes credits/@*  in lead { add attributes @ref }  add ("x", 1 + 1) } }
