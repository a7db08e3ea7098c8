# data: ../data/tails.xml
# refuses: postgres rumble
# plan: 3
transform handed_on {
  otherwise copy
  rule *[parent::none] => ()
  rule c//k => <e><{concat("n", count(/r))}/></e>
  rule c => {apply . mode other}
  rule c mode other => <.>{apply}</>
  rule *//* priority -1 => <.>{apply @*}{apply}</>
}
