declare namespace output = "http://www.w3.org/2010/xslt-xquery-serialization";
declare option output:indent "no";
<top_cities>{
  subsequence(
    for $a in //object
    group by $city := lower-case($a/place/city)
    order by count($a) descending, $city
    return <city name="{$city}" objects="{count($a)}"/>, 1, 10)
}</top_cities>
