# data: ../data/amounts.xml
# skips: xsltproc
# plan: 2
param $big: number = 12345678901234567890.5
pattern pairs {
  match $a in //long, $b in $a/following-sibling::long[1]
  return <p add="{$a + $b}" multiply="{$a * $b}" eighth="{$a div 8}" whole="{$a idiv $b}" rest="{$a mod $b}" over="{$a > 2}"/>
}
pattern literals { return 123456789012345678 + 1, $big * 2, count(//long) * 9000000000 * 9000000000, format-number($big, "#,###") }
pattern range { return 1e308 * 10, 1e-300 * 1e-300, sum((1e308, 1e308)), round(1.7e308, -308) }
