# data: ../data/namesakes.xml
# In a pattern of xsltproc, `@code` also matches `@x:code`.
schema "../data/courses.xsd"
view without { copy faculty { drop course/@code } }
