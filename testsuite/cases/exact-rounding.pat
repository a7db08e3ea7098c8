# data: ../data/ledger.xml
# plan: 2
pattern vat {
  match $t in //tax, $v = $t/@base * $t/@rate div 100
  return <t exact="{$v}" up="{round($v, 2)}" away="{round($v, 2, "half-away-from-zero")}" even="{round($v, 2, "half-to-even")}"
            shown="{format-number(round($v, 1), "#,##0.00")}"/>
}
