# Each record has the field, and it is not blank.
pattern mandatory($records, $field: path) {
  match $record in $records
  where not $record/$field[normalize-space(.) != ""]
  report error $record "{name($record)} has no {spelling($field)}"
}
