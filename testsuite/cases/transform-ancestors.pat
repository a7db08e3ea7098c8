# data: ../data/levels.xml
# refuses: postgres rumble
# plan: 3
transform levels {
  otherwise drop
  rule / => <found>{apply}</found>
  rule book//part[@n]/div//div//p => <deep>{string(.)}</deep>
  rule book//descendant::note => <note/>
}
