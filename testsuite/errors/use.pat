use "../data/lib/loop.pat"
use "nowhere.pat"
pattern fine { return 1 }
