# data: ../data/museum.xml
# refuses: xsltproc
use std
pattern format = format(//object, inv, "^INV-[0-9]+$")
