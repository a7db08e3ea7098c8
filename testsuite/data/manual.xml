<?xml version="1.0" encoding="UTF-8"?>
<manual xmlns="urn:example:manual" xmlns:x="urn:example:meta" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xml:lang="en">
  <title>Pump</title>
  <x:author><team xmlns="">Service</team><line xmlns="">2</line></x:author>
  <section id="s1" x:status="final"><title>Use</title><para id="p1">Open <em>the <em>red</em> valve</em>.</para><section id="s2" x:status="draft"><title>Start</title><warning id="w1">Hot</warning><figure xsi:type="Video" src="start.mp4"><title><line>A</line><line>B</line></title><seconds>40</seconds></figure></section><para>Close it.</para></section>
  <section id="s3"><title>Care</title><figure src="oil.png"><title><line>Oil</line></title></figure></section>
  <extra><x:licence>CC0</x:licence><note xmlns="urn:example:other" n="1">free <b>text</b></note></extra>
</manual>
