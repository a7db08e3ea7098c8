# The rules of `use std`. The comment above a pattern is its documentation.
# A name that starts with `_` is not visible from other files.

# A record's name with its id, or else with the start of its text.
def _record($node) =
  if $node/@*:id then concat(name($node), " ", ($node/@*:id)[1])
  else if normalize-space($node) = "" then name($node)
  else concat(name($node), ' "', substring(normalize-space($node), 1, 30),
              if string-length(normalize-space($node)) > 30 then '…"' else '"')

# Text goes by the name of its element.
def _name($node) = if name($node) = "" then name($node/..) else name($node)

# A node's name with its value.
def _value($node) = concat(_name($node), ' "', $node, '"')

def _values($nodes) = concat('"', join($nodes, '", "'), '"')

# Each record has the field. For one that must not be blank, see `filled`.
pattern mandatory($records, $field: path) {
  match $record in $records
  where not $record/$field
  report error $record "{_record($record)} has no {spelling($field)}"
}

# Each record has the field with more than white space in it.
pattern filled($records, $field: path) {
  match $record in $records
  where not $record/$field[normalize-space(.) != ""]
  report error $record "{_record($record)} has no text in {spelling($field)}"
}

# Each record has at least one of the fields, which are written `a | b | c`.
pattern any_of($records, $fields: path) {
  match $record in $records
  where not $record/$fields
  report error $record "{_record($record)} has none of {spelling($fields)}"
}

# A record that has the first field has the second too.
pattern requires($records, $first: path, $second: path) {
  match $record in $records
  where $record/$first and not $record/$second
  report error $record "{_record($record)} has {spelling($first)} but no {spelling($second)}"
}

# Each record has the field at least and at most so many times.
pattern cardinality($records, $field: path, $least, $most) {
  match $record in $records, $times = count($record/$field)
  where $times < $least or $times > $most
  report error $record "{_record($record)} has {$times} of {spelling($field)}, not {$least} to {$most}"
}

# Each value of the field is among the values: a list, or the nodes of a vocabulary.
pattern allowed($records, $field: path, $values) {
  match $value in $records/$field
  where not $value = $values
  report error $value "{_value($value)} is not among the allowed values"
}

# No value of the field is among the values: a list, or the nodes of a vocabulary.
pattern forbidden($records, $field: path, $values) {
  match $value in $records/$field
  where $value = $values
  report error $value "{_value($value)} is a forbidden value"
}

# Each value of the field contains the text.
pattern containing($records, $field: path, $text) {
  match $value in $records/$field
  where not contains($value, string($text))
  report error $value '{_value($value)} does not contain "{$text}"'
}

# Each value of the field matches the regular expression. Anchor that with `^` and `$` to mean the whole value.
pattern format($records, $field: path, $regex) {
  match $value in $records/$field
  where not matches($value, $regex)
  report error $value "{_value($value)} does not have the form {$regex}"
}

# Each value of the field has at least and at most so many characters.
pattern length($records, $field: path, $least, $most) {
  match $value in $records/$field, $characters = string-length($value)
  where $characters < $least or $characters > $most
  report error $value "{_value($value)} has the length {$characters}, not {$least} to {$most}"
}

# Each number in the field lies between the two, both included. See also `is_number` and `date_range`.
pattern range($records, $field: path, $least, $most) {
  match $value in $records/$field
  where number($value) < $least or number($value) > $most
  report error $value "{_value($value)} is not between {$least} and {$most}"
}

# Each value of the field is a number.
pattern is_number($records, $field: path) {
  match $value in $records/$field
  where missing(number($value))
  report error $value "{_value($value)} is not a number"
}

# Each value of the field is a day of the calendar, written YYYY-MM-DD.
pattern is_date($records, $field: path) {
  match $value in $records/$field
  where missing(date($value))
  report error $value "{_value($value)} is not a date of the form YYYY-MM-DD"
}

# Each date in the field lies between the two, both included, which are written "2026-01-31". A partial date such as
# 1450 is reported only if it is sure to lie outside.
pattern date_range($records, $field: path, $first, $last) {
  match $value in $records/$field
  where earliest($first) > latest($value) or earliest($value) > latest($last)
  report error $value "{_value($value)} is not between {$first} and {$last}"
}

# Whether the first is sure to be later. Two datetimes are instants, and otherwise whole days count.
def _later($one, $other) =
  if missing(datetime($one)) or missing(datetime($other)) then earliest($one) > latest($other)
  else datetime($one) > datetime($other)

# No date in the first field is sure to be later than one in the second. It takes partial dates such as 1450, and
# datetimes.
pattern before($records, $first: path, $second: path) {
  match $record in $records
  where exists { $early in $record/$first, $late in $record/$second where _later($early, $late) }
  report error $record
    "{_record($record)} has {spelling($first)} {_values($record/$first)} after {spelling($second)} {_values($record/$second)}"
}

def _plain($value) = translate(normalize-space($value), " ", "")

def _are_digits($text) = translate($text, "0123456789", "") = ""

def _iban_symbols() = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"

# The remainder so far, with twelve more digits. XSLT 1.0 is exact for numbers of that length.
def _mod_97($rest, $digits, $from) = number(concat($rest, substring($digits, $from, 12))) mod 97

def _is_iban($text, $digits) =
  string-length($text) >= 15 and string-length($text) <= 34
  and translate($text, _iban_symbols(), "") = ""
  and translate(substring($text, 1, 2), "0123456789", "") = substring($text, 1, 2)
  and _are_digits(substring($text, 3, 2)) and not substring($text, 3, 2) = ("00", "01", "99")
  and _mod_97(_mod_97(_mod_97(_mod_97(_mod_97(_mod_97(0, $digits, 1), $digits, 13), $digits, 25), $digits, 37),
                      $digits, 49), $digits, 61) = 1

# Each value of the field is an IBAN with the right check digits, with or without spaces.
pattern is_iban($records, $field: path) {
  match $value in $records/$field, $text = _plain($value),
        $turned = concat(substring($text, 5, 30), substring($text, 1, 4)),
        $digits = string-join(for $k in 1 to string-length($turned)
                              return string-length(substring-before(_iban_symbols(), substring($turned, $k, 1))))
  where not _is_iban($text, $digits)
  report error $value "{_value($value)} is not a valid IBAN"
}

# Each value of the field is a GTIN of 8, 12, 13 or 14 digits with the right check digit: an EAN, a UPC, a GLN or an
# ISBN-13. Only an ISBN may have hyphens and spaces inside.
pattern is_gtin($records, $field: path) {
  match $value in $records/$field, $text = normalize-space($value),
        $digits = if starts-with($text, ("978", "979")) then translate($text, "- ", "") else $text,
        $length = string-length($digits)
  where not ($length = (8, 12, 13, 14) and _are_digits($digits)
             and sum { $k in 1 to $length
                       return number(substring($digits, $k, 1)) * (1 + ($length - $k) mod 2 * 2) } mod 10 = 0)
  report error $value "{_value($value)} is not a valid GTIN"
}

# The amount of each record is exactly the sum of its parts. See also `mandatory` and `is_number`.
pattern total($records, $amount: path, $parts: path) {
  match $record in $records, $sum = sum($record/$parts)
  where $record/$amount != $sum
  report error $record
    "{_record($record)} has {spelling($amount)} {_values($record/$amount)}, but the sum of {spelling($parts)} is {$sum}"
}

# No value of the field occurs twice within one record.
pattern no_repeats($records, $field: path) {
  match $record in $records
  where count(distinct($record/$field)) < count($record/$field)
  report error $record "{_record($record)} repeats a value of {spelling($field)}: {_values($record/$field)}"
}

# No two records share a value of the field.
pattern unique($records, $field: path) {
  match $record in $records
  where exists { $other in $records where $other/$field = $record/$field and not $other is $record }
  report error $record "{_record($record)} is not the only one with {spelling($field)} {_values($record/$field)}"
}

# No two records of one scope share a value of the field. The records are a path from a scope.
pattern unique_within($scopes, $records: path, $field: path) {
  match $scope in $scopes, $record in $scope/$records
  where exists { $other in $scope/$records where $other/$field = $record/$field and not $other is $record }
  report error $record
    "{_record($record)} is not the only one in its {name($scope)} with {spelling($field)} {_values($record/$field)}"
}

# No two records agree in both fields.
pattern unique2($records, $first: path, $second: path) {
  match $record in $records
  where exists {
    $other in $records
    where $other/$first = $record/$first and $other/$second = $record/$second and not $other is $record
  }
  report error $record "{_record($record)} shares {spelling($first)} and {spelling($second)} with another record"
}

# No two records agree in all three fields.
pattern unique3($records, $first: path, $second: path, $third: path) {
  match $record in $records
  where exists {
    $other in $records
    where $other/$first = $record/$first and $other/$second = $record/$second and $other/$third = $record/$third
      and not $other is $record
  }
  report error $record
    "{_record($record)} shares {spelling($first)}, {spelling($second)} and {spelling($third)} with another record"
}

# Records that agree in the first field do not differ in the second.
pattern dependency($records, $from: path, $to: path) {
  match $record in $records
  where exists { $other in $records where $other/$from = $record/$from and $other/$to != $record/$to }
  report error $record
    "{_record($record)} has {spelling($to)} {_values($record/$to)}, but {spelling($from)} {_values($record/$from)} also occurs with another"
}

# Each of the values is the key of one of the targets.
pattern reference($values, $targets, $key: path) {
  match $value in $values
  where not exists { $target in $targets where $target/$key = $value }
  report error $value "{_value($value)} refers to nothing"
}

# Each token of each value, without a leading `#`, is the key of one of the targets. A token with `:`, or with `#`
# further in, points elsewhere and is passed over.
pattern pointers($values, $targets, $key: path) {
  match $value in $values, $token in tokenize($value),
        $name = if starts-with($token, "#") then substring($token, 2) else $token
  where not contains($name, (":", "#")) and not exists { $target in $targets where $target/$key = $name }
  report error $value '{_name($value)} has "{$token}", which refers to nothing'
}

# The key of each record is among the values that refer to records.
pattern referenced($records, $key: path, $values) {
  match $record in $records
  where not $record/$key = $values
  report error $record "nothing refers to {_record($record)}"
}
