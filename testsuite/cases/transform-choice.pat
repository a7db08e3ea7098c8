# data: ../data/letters.xml
# refuses: postgres rumble
# plan: 3
namespace x = "urn:extra"
namespace o = "urn:other"
param $wanted: string = "bold"

transform kinds {
  otherwise drop
  rule * => <e>{apply @* | node()}</e>
  rule node() => "?"
  rule text() => ()
  rule p/text()[contains(., "and")] => "&"
  rule x:* => <x>{apply}</x>
  rule *:p => <any-p>{apply @*}{apply *}</any-p>
  rule o:p => <other-p/>
  rule hi[@rend = $wanted] priority 1 => <wanted/>
  rule letter//hi => <in-letter>{apply}</in-letter>
  rule head/hi priority -1 => <never/>
  rule measure[number(.) + 0.2 = 0.3] priority 1 => <exact/>
  rule measure[number(.) > 0] => <positive n="{position()}">{string(.)}</positive>
  rule item[1] => <first>{apply}</first>
  rule item[last()] priority 0.5 => <last/>
  rule item[@n][2] => <second>{apply *}</second>
  rule @n => <n>{string(.)}</n>
  rule @*:rend => <rend>{name(.)}</rend>
  rule processing-instruction("page") => <page>{string(.)}</page>
  rule /comment() => <top/>
}

transform words {}

transform root {
  rule / => <all>{apply //item/@n order by string(.) desc}</all>
}
