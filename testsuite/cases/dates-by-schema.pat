# data: ../data/ledger.xml
# plan: 2
schema "../data/terms.xsd"
pattern early { match $i in //invoice where $i/@issued > $i/@due return <i id="{$i/@id}" days="{$i/@issued - $i/@due}"/> }
pattern recent { match $i in //invoice[@due >= "2024-02-28"] order by $i/@issued desc return <i id="{$i/@id}" remind="{$i/@due + 14}"/> }
pattern calls { match $c in //call where $c/@from < $c/@to return $c/@to - $c/@from }
