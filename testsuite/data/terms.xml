<terms><term>sea</term><term>ship</term></terms>
