# data: ../data/letters.xml
# refuses: postgres rumble
# plan: 3
output text

transform plain {
  rule edition => {apply letter order by @date}
  rule letter => {apply head}, ": ", {apply p}, "
"
  rule note => " [", {apply}, "]"
  rule lb => " / "
}
