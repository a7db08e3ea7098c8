# data: ../data/nested.xml
# Saxon 9.9 would cut a number to 32 bits before it compares that with a position.
param $most: number = 1e15
pattern literal { return count(/r/*[position() <= 3000000000]), count(/r/*[4294967297 != position()]) }
pattern given { return count(/r/*[position() <= $most]), count(/r/*[position() > -$most]) }
pattern computed { match $x in /r/a return count(/r/*[position() < $x/@id * 1e15]), count(/r/*[position() < number($x/z)]) }
