# data: ../data/edition.xml
# plan: 3
# refuses: rumble
pattern comments { match $c in //comment() return string($c) }
pattern model { return string(/processing-instruction("xml-model")) }
pattern children { return count(//p/node()), count(//p/text()), count(//p/*) }
