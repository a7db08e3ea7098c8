# data: ../data/nested.xml
# Saxon 9.9 fails on what follows a set that it finds to be empty.
pattern refuted { return count((//*[k][missing(-1)][1])[position() > 1]) }
pattern impossible { match $id in //@id, $none in $id/@k where $none/k = //k or //a[@id > $none] return 1 }
pattern beside { return count((//a | //text()/@id[. > 1])[k]) }
