schema "../data/terms.xsd"
pattern unlike { return //invoice/@due > //call/@to }
pattern today { return //call/@to > current-date() }
pattern between { return //invoice/@due - //call/@to }
