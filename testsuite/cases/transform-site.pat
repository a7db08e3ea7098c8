# data: ../data/letters.xml
# refuses: postgres rumble
# plan: 3
output html

transform site {
  rule /edition => <ul>{apply letter mode link}</ul>, {apply letter}
  rule letter => { match $h in head return <html><body><h1>{apply $h}</h1>{apply current()/p}</body></html> into "letter-{current()/@n}.html" }
  rule letter mode link => <li><a href="letter-{@n}.html">{string(head)}</a></li>
  rule p => <p>{apply}</p>
  rule lb => <br/>
}
