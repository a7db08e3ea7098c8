<sigma><value>οδος σοφος, σ ασς ασ'α ας. α</value></sigma>
