<?xml version="1.0" encoding="UTF-8"?>
<!-- Loans with gaps, faults and repeats: no dates, two dates, a range that ends before it begins, one inside another. -->
<archive>
  <branch id="north">
    <people><person id="p1"/><person id="p2"/></people>
    <loan id="a" by="p1" room="1"><code>X</code><from>2020-01-01</from><to>2020-01-10</to><year>1900</year><fee>1.10</fee></loan>
    <loan id="b" by="p3" room="1"><code>Y</code><code>X</code><from>2020-01-10</from><to>2020-01-10</to><year>1950</year><fee>2.20</fee></loan>
    <break n="1"/>
    <loan id="c" by="p2" room="2"><code>Z</code><from>2020-03-01</from><to>2020-02-01</to><year>1900.0</year><fee>n/a</fee></loan>
    <loan id="d" room="1"><from>soon</from><to>2020-02-15</to><year>unknown</year></loan>
    <loan id="e" by="p1" room="2">
      <code>W</code><from>2020-01-05</from><to>2020-04-01</to><year>1800</year><year>2000</year><fee>4</fee><fee>0.5</fee>
      <loan id="f" by="p2" room="2"><code>W</code><from>2020-02-10</from><to>2020-02-12</to><year>-5</year><fee>8</fee></loan>
    </loan>
    <break n="2"/>
    <loan id="g" by="p2"><code>Z</code><from>2020-05-01</from><year>1950</year><fee>-16</fee></loan>
  </branch>
  <branch id="south">
    <people><person id="p3"/></people>
    <loan id="h" by="p3" room="1"><code>Y</code><from>2020-01-09</from><from>2020-06-01</from><to>2020-01-11</to><year>1e3</year><fee>32</fee></loan>
    <loan id="i" by="p1" room="3"><code>V</code><code>Q</code><from>2020-02-11</from><to>2020-02-11</to><fee>64</fee></loan>
    <break n="3"/>
  </branch>
</archive>
