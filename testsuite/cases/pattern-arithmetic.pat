# data: ../data/dirty.xml
def n($id) = number(//n[@id = $id])
pattern printing { return n("f") * 1000000000000, n("k") div 10000000, 2 div 3, 0 * -1, n("n") * 100000 }
pattern operators { return -7 mod 3, 7.5 mod -2, 7 div 2, 1 - 2 - 3, 2 * (3 + 4), -(-n("a")) }
pattern missing { return 1 mod 0, 1 div (1 div 0), 1e308 * 10, n("c") + 1, n("c") != 1, not n("c") = 1, missing(0 div 0) }
pattern rounding { return round(-2.5), round(0.49999999999999994), round(1234.5, -2), round(1.14159, n("k") * 4), floor(-0.5), ceiling(-0.5), abs(-2) }
pattern aggregates { return avg(//twins/r/k), min((3, 1.5)), sum { $r in //twins/r return $r/k }, max { $x in //none return 1 }, count(("a", "b")) }
pattern strings {
  return substring("12345", 1.5, 2.6), substring("12345", 0, 3), substring("12345", n("c")), substring-after("a=b", ""),
    translate("--aaa--", "abc-", "ABC"), string-length(//w[9]), contains(//none, ""), contains("", ""), ends-with(//w, "😀")
}
