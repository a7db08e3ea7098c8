transform page {
  rule /edition => <main>{apply div}</main>
  rule div => <section id="{@id}">{apply}</section>
  rule div/head => <h2>{apply}</h2>
  rule p => <p>{apply}</p>
  rule hi[@rend = "italic"] => <i>{apply}</i>
  rule hi => <span class="{@rend}">{apply}</span>
  rule note => ()
  rule lb => <br/>
  rule choice => {apply corr}
  rule name => <a title="{//person[@id = current()/@ref]}">{apply}</a>
  rule list => <ol>{apply item order by string(@n)}</ol>
  rule item => <li value="{position()}">{apply}</li>
}
