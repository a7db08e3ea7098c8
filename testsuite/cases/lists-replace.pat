# data: ../data/edition.xml
# plan: 3
# refuses: xsltproc saxon-xslt1 rumble
pattern titles { return //title/replace(., "[ /:;,.]+$", "") }
pattern years { return //imprint/replace(., "^.*?(\d{4}).*$", "$1") }
pattern parts { return reverse(tokenize((//title)[1], "\s*[/:]\s*")[. != ""]) }
