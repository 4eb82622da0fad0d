"""A report as Markdown, with tables as GitHub has them and mathematics between dollar signs."""

import re
from collections.abc import Sequence
from itertools import groupby

from epitui.model.expression import Expr
from epitui.present.document import Cell, Drawing, Formula, Heading, Paragraph, Table
from epitui.present.lines import Line, Span, text_of
from epitui.present.report.displays import LINE, Display, Formulas, equations
from epitui.present.report.maths import joined, typeset
from epitui.present.report.outline import (
    LITERAL,
    Bullets,
    Part,
    Picture,
    Prose,
    Report,
    parts,
    plain_text,
)
from epitui.present.wording import Wording

# Whatever could start markup, a link, a formula, a citation or an emoji code.
_MARKUP = re.compile(r"[\\`*_\[\]$|~#^@{}]|:(?=\S)|(?<=www)\.")
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;"})
_OPENS_BLOCK = re.compile(r"^(\d*)([.)](?= |$)|(?<!\d)[-+>=:])")


def markdown(report: Report, wording: Wording) -> str:
    writer = _Writer(Prose(report.model, wording), wording)
    chunks = [
        f"# {writer.text(report.title, literal=True)}",
        writer.paragraph(report.subtitle, literal=True),
    ]
    chunks += map(writer.part, parts(report, wording))
    return "\n\n".join(filter(None, chunks)) + "\n"


class _Writer:
    def __init__(self, prose: Prose, wording: Wording) -> None:
        self.prose, self.wording = prose, wording

    def text(self, text: str, *, literal: bool = False) -> str:
        return "".join(
            _MARKUP.sub(r"\\\g<0>", words).translate(_ENTITIES) + (f"${tex}$" if tex else "")
            for words, tex in self.prose.split(text, literal=literal)
        )

    def paragraph(self, content: str | Line, *, literal: bool = False) -> str:
        text = self.text(plain_text(content), literal=literal)
        return _OPENS_BLOCK.sub(r"\1\\\2", text)

    def part(self, part: Part) -> str:
        match part:
            case Heading(text, level):
                return f"{'#' * (level + 1)} {self.text(text)}"
            case Paragraph(content, style):
                return self.paragraph(content, literal=style == LITERAL)
            case Bullets(items):
                return "\n".join(
                    f"{item.bullet if item.bullet[0].isdigit() else '-'} "
                    + self.paragraph(item.content)
                    for item in items
                )
            case Formulas(formulas):
                runs = groupby(formulas, key=lambda formula: formula.note)
                return "\n\n".join(self._formulas(note, list(run)) for note, run in runs)
            case Display(tex):
                return _display(tex)
            case Table():
                return self._table(part)
            case Picture(file, caption):
                return f"![{self.text(caption)}]({file})\n\n{self.paragraph(caption)}"
            case Drawing(lines):
                rows = "\n".join(text_of(line).rstrip() for line in lines)
                fence = "```" + max(re.findall("`+", rows), key=len, default="")
                return f"{fence}text\n{rows}\n{fence}"
        raise TypeError(part)

    def _formulas(self, note: str, formulas: Sequence[Formula]) -> str:
        rows = [row for equation in equations(formulas, self.wording) for row in equation.rows]
        body = " \\\\\n".join(rows)
        lead = self.paragraph(note) + ":\n\n" if note else ""
        if len(rows) == 1:
            return lead + _display(re.sub(r"(?<!\\)&", "", body))
        return lead + _display(f"\\begin{{aligned}}\n{body}\n\\end{{aligned}}")

    def _table(self, table: Table) -> str:
        if not table.rows:
            return ""
        columns = list(zip(*table.rows, strict=True))
        rows = [
            [self.text(title) for title in table.header or [""] * len(columns)],
            ["---:" if table.is_numeric(i) else "---" for i in range(len(columns))],
            *([self._cell(cell, table) for cell in row] for row in table.rows),
        ]
        return "\n".join(f"| {' | '.join(row)} |" for row in rows)

    def _cell(self, cell: Cell, table: Table) -> str:
        if isinstance(cell, Expr):
            return f"${joined(typeset(cell, LINE, self.wording, table.model)).tex.strip()}$"
        shown = cell.text if isinstance(cell, Span) else self.wording.show(cell, str(table.digits))
        return self.text(shown)


def _display(tex: str) -> str:
    # A line that began with a sign would start a list in a viewer that reads Markdown first.
    return "$$\n" + re.sub(r"(?m)^(?=[-+])", "{}", tex) + "\n$$"
