"""Tables as CSV, with a decimal point whatever the language, and text that stays text."""

import csv
import io
from collections.abc import Iterable, Sequence

from epitui.present.glyphs import printable


def _cell(value: str | float | None) -> str | float | None:
    if not isinstance(value, str):
        return value
    text = printable(value)
    # A spreadsheet would run a cell that starts with one of these as a formula.
    return "'" + text if text.lstrip()[:1] in tuple("=+-@＝＋－＠") else text


def csv_text(header: Sequence[str], rows: Iterable[Sequence[str | float | None]]) -> str:
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(map(_cell, header))
    writer.writerows(map(_cell, row) for row in rows)
    return out.getvalue()
