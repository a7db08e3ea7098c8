# data: ../data/courses.xml
output html
pattern heading { return <h1>Courses &amp; people</h1>, "a < b" }
pattern list { return <ul>{ match $c in //course[run] return <li id="{$c/@code}">{$c/about/em}<br/><i/></li> }</ul> }
