# data: ../data/ledger.xml
# plan: 2
# refuses: xsltproc
pattern past { return count(//invoice[date(@due) < current-date()]) }
pattern calls { match $c in //call return datetime($c/@to) - datetime($c/@from) }
