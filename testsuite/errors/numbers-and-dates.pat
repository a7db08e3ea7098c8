pattern mode { return round(1.5, 0, "half-up") }
pattern computed_mode { return round(1.5, 0, //mode) }
pattern picture { return format-number(1, "0.0.0") }
pattern exponent { return format-number(1, "0.0e0") }
pattern computed_picture { return format-number(1, //picture) }
pattern two_dates { return date(//a) + date(//b) }
pattern scaled_date { return date(//a) * 2 }
pattern unlike { return date(//a) - datetime(//b) }
pattern later_time { return time(//a) + 60 }
pattern year_of_time { return year(time(//a)) }
