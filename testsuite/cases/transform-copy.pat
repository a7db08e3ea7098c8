# data: ../data/letters.xml
# refuses: postgres rumble
# plan: 3
namespace x = "urn:extra"

transform tidy {
  otherwise copy
  rule note | letter/@date | @x:* => ()
  rule @n[. = 9] => <was>{string(.)}</was>
  rule @rend => <.>{string(.)}</>
  rule head => <title>{apply}</title>, <. seen="yes">{apply @*}{apply}</>
  rule name => { match $p in //person where $p/@id = current()/@ref return <. key="{$p}">{apply current()/node()}</> }
  rule comment()[contains(., "check")] => ()
}
