<not_the_shortest>ST1AL</not_the_shortest>
