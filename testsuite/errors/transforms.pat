transform circle {
  rule a => {apply b}
  rule b => {apply ..}
}

transform paths {
  otherwise keep
  rule a/following-sibling::b => ()
  rule text()/a => ()
  rule text() => <.>{apply}</>
  rule a | b => {apply mode tco}, {nothing(.)}
  rule a mode toc => {apply 1}
}

transform lost {
  otherwise copy
  rule a => {apply @*}
}

transform arrow { rule a <b/> }

pattern outside { match $a in //a return <.>x</> }
