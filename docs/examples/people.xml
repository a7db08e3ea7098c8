<people>
  <person id="p1">Anonymous master</person>
</people>
