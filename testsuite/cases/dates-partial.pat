# data: ../data/ledger.xml
# plan: 2
use std
pattern reversed { match $m in //made where earliest($m/@from) > latest($m/@to) return $m/@id }
pattern by_std = before(//made, @from, @to) report warning $m "{$m/@id}"
pattern spans { match $m in //made[@id != "m5"] return <m from="{earliest($m/@from)}" to="{latest($m/@to)}"/> }
