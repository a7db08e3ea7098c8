"""Runs a query (.xq) or a stylesheet on a document with SaxonC, and prints the result."""

import sys

from saxonche import PySaxonProcessor


def result(code: str, document: str) -> str:
    saxon = PySaxonProcessor()
    saxon.set_configuration_property("http://saxon.sf.net/feature/strip-whitespace", "none")
    source = saxon.parse_xml(xml_file_name=document)
    if code.endswith(".xq"):
        query = saxon.new_xquery_processor()
        query.set_context(xdm_item=source)
        return query.run_query_to_string(query_file=code) or ""
    stylesheet = saxon.new_xslt30_processor().compile_stylesheet(stylesheet_file=code)
    stylesheet.set_global_context_item(xdm_item=source)
    return stylesheet.apply_templates_returning_string(xdm_value=source) or ""


if __name__ == "__main__":
    sys.stdout.buffer.write(result(sys.argv[1], sys.argv[2]).encode())
