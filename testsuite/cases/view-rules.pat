# data: ../data/courses.xml
schema "../data/courses.xsd"

view a_path_and_f_simple { mark faculty/course/name }
view b_complex_leaf { mark faculty/course }
view c_branch { mark faculty { mark course { mark phone  mark name } mark people } }
view d_descent { mark faculty { mark course/about/em } }
view e_unmarked_branch { in faculty/course { mark phone  mark name } }
view f_without_tag { mark faculty/course { value phone } }
view g_h_attribute_alone { mark faculty/course/phone/@area }
view i_attribute_on_output { mark faculty/course { mark @code  mark about } }
view j_attribute_beside_branch { in faculty/course { mark @code  mark name  mark phone } }
view k_attribute_beside_descent { in faculty/course { mark @code  mark about/em } }
view l_predicate { in faculty/course[lead/@ref = run/@by] { mark name  mark phone[= 555020] } }
