# data: ../data/ledger.xml
# plan: 2
pattern terms { match $i in //invoice return <i days="{date($i/@due) - date($i/@issued)}" remind="{date($i/@issued) + 60}" month="{month($i/@issued)}"/> }
pattern strings { match $i in //invoice where string($i/@due) < string($i/@issued) return $i/@id }
pattern beside { match $i in //invoice return date($i/@due) - $i/@issued, $i/@due - date($i/@issued), date($i/@due) - "30" }
