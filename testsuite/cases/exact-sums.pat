# data: ../data/ledger.xml
# plan: 2
pattern wrong_total { match $b in //batch where sum($b/amount) != $b/@total return <b id="{$b/@id}" off="{sum($b/amount) - $b/@total}"/> }
pattern same_sum { match $a in //batch, $b in //batch where sum($a/amount) * 3 = number($b/@total) return <pair a="{$a/@id}" b="{$b/@id}"/> }
pattern literals { return 0.1 + 0.2 = 0.3, 1.1 * 1.1, 0.3 mod 0.1, 7 idiv 2, floor(4.35 * 100) }
pattern quotients { return 30.30 div 3 = 10.10, 1 div 3, 1 div 3 * 3, floor(0.7 div 0.07), round(3.015 div 3, 2) }
