"""Prints the id of each failed assertion: schematron.py RULES PHASE FOLDER, with authority.xml in the current folder."""

import sys
from pathlib import Path

from lxml import etree, isoschematron

FAILED = "{http://purl.oclc.org/dsdl/svrl}failed-assert"


def main(rules: str, phase: str, folder: str) -> None:
    text = Path(rules).read_text().replace("$authority", f"'{Path('authority.xml').resolve().as_uri()}'")
    schema = isoschematron.Schematron(etree.XML(text), phase=phase, store_report=True)
    for file in sorted(Path(folder).glob("*.xml")):
        schema.validate(etree.parse(str(file)))
        report = schema.validation_report
        for failure in [] if report is None else report.iter(FAILED):
            print(failure.get("id"))


if __name__ == "__main__":
    main(*sys.argv[1:])
