# data: ../data/ledger.xml
# skips: xsltproc
# plan: 2
pattern long { match $n in //long return <n rest="{$n mod 97}" next="{$n + 0.01}"/> }
