SELECT d.id, xmlelement(NAME top_cities, (
  SELECT xmlagg(xmlelement(NAME city, xmlattributes(city AS name, objects)) ORDER BY objects DESC, city)
  FROM (SELECT lower(city) COLLATE "C" AS city, count(*) AS objects
        FROM XMLTABLE('/descendant::object' PASSING d.doc COLUMNS city text PATH 'string(place/city)')
        GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 10) cities))
FROM documents d;
