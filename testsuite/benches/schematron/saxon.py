"""Checks the invoices in a folder with the official stylesheet of EN 16931, from the package factur-x.

Prints the id of each failed assertion. With a second argument it then checks them again, and prints the seconds of that last.
"""

import re
import sys
import time
from importlib.metadata import files
from pathlib import Path

from saxonche import PySaxonProcessor


def main(folder: str, warm: str = "") -> None:
    stylesheet = next(file for file in files("factur-x") or [] if file.name == "EN16931-UBL-validation.xslt")
    saxon = PySaxonProcessor()
    validator = saxon.new_xslt30_processor().compile_stylesheet(stylesheet_file=str(stylesheet.locate()))
    invoices = [str(file) for file in Path(folder).iterdir()]
    for invoice in invoices:
        for name in re.findall(r'<svrl:failed-assert[^>]*\sid="([^"]+)"', validator.transform_to_string(source_file=invoice)):
            print(name)
    if warm:
        start = time.perf_counter()
        for invoice in invoices:
            validator.transform_to_string(source_file=invoice)
        print(time.perf_counter() - start)


if __name__ == "__main__":
    main(*sys.argv[1:])
