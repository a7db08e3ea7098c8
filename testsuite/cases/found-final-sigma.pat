# data: ../data/lists.xml
# plan: 3
# refuses: rumble
pattern sigma { return lower-case(concat(substring(//book/@id, 9), "ΟΔΟΣ ΣΟΦΟΣ, Σ ΑΣΣ ΑΣ'Α ΑΣ. Α")) }
