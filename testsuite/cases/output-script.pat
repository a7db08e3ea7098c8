# data: ../data/script.xml
output html
pattern page { return <div><script>{string(/r/a)}</script><style>{string(/r/b)}{/r/c}</style><p>{string(/r/b)}</p></div> }
