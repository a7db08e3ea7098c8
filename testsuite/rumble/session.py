"""Runs each query file of the arguments in one Spark session. Beside it goes a .out file, or a .err file."""

import sys
from pathlib import Path

from jsoniq import RumbleSession
from py4j.protocol import Py4JJavaError


def main(queries: list[Path]) -> None:
    builder = RumbleSession.builder.master("local[2]").config("spark.ui.enabled", "false")
    for key in ("spark.driver.host", "spark.driver.bindAddress"):
        builder = builder.config(key, "127.0.0.1")
    # Short runs lose more by Java's optimising compiler than they gain.
    session = builder.config("spark.driver.extraJavaOptions", "-XX:TieredStopAtLevel=1").getOrCreate()
    for query in queries:
        try:
            items = session.xquery(query.read_text(encoding="utf-8")).items()
            text, ending = "".join(item.getStringValue() + "\n" for item in items), ".out"
        except Py4JJavaError as error:
            text, ending = str(error).split("\n\tat ")[0], ".err"
        query.with_suffix(ending).write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main([Path(name) for name in sys.argv[1:]])
