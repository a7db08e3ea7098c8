# data: ../data/lists.xml
# plan: 3
# refuses: rumble
pattern lower { return //book[1]/title[1]/lower-case(.), lower-case(substring(//book[2]/title, 5)) }
pattern upper { return //title[../@id = ("b1", "b2")]/upper-case(.) }
pattern code_points { return join(string-to-codepoints("aЁ€"), " "), codepoints-to-string((72, 0, 105.5, 1105, 55296)) }
pattern round_trip { return codepoints-to-string(reverse(string-to-codepoints(//book[2]/title))) }
pattern commas { return <parts>{for $part in tokenize(//book[3]/title, ",") return <p>{$part}</p>}</parts>, count(tokenize("", ",")) }
