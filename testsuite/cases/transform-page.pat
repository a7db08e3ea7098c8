# data: ../data/letters.xml
# refuses: postgres rumble
# plan: 3
def cell($x) = <td>{string($x)}</td>

transform page {
  rule /edition =>
    <div><nav>{apply letter mode toc order by number(@n)}</nav><table>{match $p in person return <tr>{cell($p/@id)}{cell($p)}</tr>}</table>{apply letter}</div>
  rule letter => <section id="l{@n}">{apply *}</section>
  rule head => <h2>{apply}</h2>
  rule p => <p>{apply}</p>
  rule hi[@rend = "italic"] => <i>{apply}</i>
  rule hi => <span class="{@rend}">{apply}</span>
  rule note => ()
  rule name[@ref = //person/@id] => <a title="{//person[@id = current()/@ref]}">{apply}</a>
  rule list[@type = "ordered"] => <ol>{apply item order by number(@n)}</ol>
  rule list => <ul>{apply}</ul>
  rule list[@type]/item => <li value="{position()}" of="{last()}">{apply}</li>
  rule item => <li>{apply}</li>
  rule letter mode toc => <a href="#l{@n}">{apply head mode toc}</a>
}
