schema "../data/courses.xsd"

view upward { mark faculty/course { mark ../people  mark /faculty } }
view outside_a_copy { mark faculty { drop people } }
view inside_a_copy { copy faculty { mark people  copy course order by name  drop . } }
view nothing_to_carry_them { mark //phone as @phone  add attributes //course/@code }
view needless { in faculty as f { value course { mark name }  mark course/@code { add "x" } } }
view sorted_attribute { mark //course { mark run as @run order by @term } }
view several_kinds { mark //course/(name | @code) order by . }
view root { copy . }
