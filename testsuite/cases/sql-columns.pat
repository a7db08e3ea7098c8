# data: ../data/courses.xml
# A program that stays near the nodes of one path, which SQL reads as the columns of one table.
pattern shared_terms {
  match $c in /faculty/course
  where exists { $o in /faculty/course where $o/run/@term = $c/run/@term and not $o is $c }
  order by $c/name desc
  return <course {$c/@code} runs="{count($c/run)}" terms="{join($c/run/@term, " ")}">{$c/name}</course>
}
