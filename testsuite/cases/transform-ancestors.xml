<found><deep>a</deep><deep>b</deep><note/></found>
