"""A report as LaTeX. It defines no commands of its own, so any part can be pasted in a thesis."""

import re
import textwrap
from collections.abc import Sequence
from itertools import groupby

from epitui.model.expression import Expr
from epitui.present.document import Cell, Drawing, Formula, Heading, Paragraph, Table
from epitui.present.glyphs import to_ascii
from epitui.present.lines import Line, Span, text_of
from epitui.present.report.displays import LINE, Display, Equation, Formulas, equations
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
from epitui.present.report.tex_table import Column, Entry, tex_table
from epitui.present.report.tex_text import shown_length, tex_math, tex_text
from epitui.present.wording import Wording

_PREAMBLE = r"""\documentclass[11pt,a4paper]{article}
\usepackage[margin=2.5cm]{geometry}
\usepackage{amsmath,amssymb,array,booktabs,float,graphicx,longtable}
\allowdisplaybreaks
\raggedbottom
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.5em}
\setlength{\emergencystretch}{4em}"""
# Indonesian patterns are not part of a basic TeX installation, and English ones break words badly.
_NO_HYPHENS = r"\hyphenpenalty=10000"
_LETTER = 0.48  # ems, of the average small letter
_CELL_ROOM = 20.0
_ROWS_AT_ONCE = 40  # TeX holds a whole alignment in memory


def latex(report: Report, wording: Wording) -> str:
    writer = _Writer(Prose(report.model, wording), wording)
    head = [
        _PREAMBLE,
        *([_NO_HYPHENS] if wording.lang == "id" else []),
        f"\\renewcommand{{\\figurename}}{{{wording.say('report.figure')}}}",
        f"\\title{{{writer.text(report.title, 300, literal=True)}}}\n\\author{{}}\n\\date{{}}",
    ]
    chunks = [
        "\n".join(head),
        "\\begin{document}\n\\maketitle\n\\vspace{-4em}",
        _environment("center", writer.text(report.subtitle, literal=True))
        if report.subtitle
        else "",
        *map(writer.part, parts(report, wording)),
        "\\end{document}",
    ]
    # A display belongs to the paragraph before it: a blank line would leave a gap on the page.
    text = "\n\n".join(filter(None, chunks))
    lines = re.sub(r"\n(?=\n\\(\[|begin\{align))", "", text).split("\n")
    wrapper = textwrap.TextWrapper(100, break_long_words=False, break_on_hyphens=False)
    return "\n".join(map(wrapper.fill, lines)) + "\n"


def _environment(name: str, *lines: str, options: str = "") -> str:
    return "\n".join([f"\\begin{{{name}}}{options}", *lines, f"\\end{{{name}}}"])


class _Writer:
    def __init__(self, prose: Prose, wording: Wording) -> None:
        self.prose, self.wording = prose, wording

    def text(self, content: str | Line, limit: int = 4000, *, literal: bool = False) -> str:
        return "".join(
            tex_text(words) + (f"${tex_math(tex)}$" if tex else "")
            for words, tex in self.prose.split(plain_text(content), limit, literal=literal)
        )

    def part(self, part: Part) -> str:
        match part:
            case Heading(text, level):
                return f"\\{'sub' * min(level - 1, 2)}section{{{self.text(text, 300)}}}"
            case Paragraph(content, style):
                return self.text(content, literal=style == LITERAL)
            case Bullets(items):
                return _environment("itemize", *map(self._item, items))
            case Formulas(formulas, numbered):
                starts = range(0, len(formulas), _ROWS_AT_ONCE)
                tex = "\n".join(self._formulas(formulas[i : i + _ROWS_AT_ONCE]) for i in starts)
                return tex if numbered else tex.replace("{align}", "{align*}")
            case Display(tex, small):
                airy = "\\renewcommand{\\arraystretch}{1.4}\n" if "{array}" in tex else ""
                display = f"\\[\n{airy}{tex_math(tex)}\n\\]"
                return _environment("footnotesize", display) if small else display
            case Table():
                return self._table(part) if part.rows else ""
            case Picture(file, caption):
                picture = f"\\includegraphics[width=0.8\\linewidth]{{{file}}}"
                label = f"\\caption{{{self.text(caption, 300)}}}"
                # A figure that floated onto a long table's page would overfill it.
                return _environment("figure", "\\centering", picture, label, options="[H]")
            case Drawing(lines):
                rows = (tex_text(to_ascii(text_of(line))[:90]).replace(" ", "~") for line in lines)
                boxes = "\\\\\n".join(f"\\mbox{{{row}}}" for row in rows)
                return _environment("flushleft", "\\ttfamily\\footnotesize", boxes)
        raise TypeError(part)

    def _item(self, item: Paragraph) -> str:
        bullet = item.bullet if item.bullet[0].isdigit() else "•"
        return f"\\item[{tex_text(bullet)}] {self.text(item.content)}"

    def _formulas(self, formulas: Sequence[Formula]) -> str:
        """Notes stand beside their formulas if all fit there, and otherwise above them."""
        whole = equations(formulas, self.wording)
        notes = [self._entry(formula.note) for formula in formulas]
        used = max(equation.left.width for equation in whole)
        used += max(line.width for equation in whole for line in equation.lines)
        if used + max(note.width for note in notes) + 3 <= LINE:
            return _aligned(whole, [note.tex for note in notes])
        return "\n".join(
            (f"{self.text(note)}:\n" if note else "") + _aligned(equations(list(run), self.wording))
            for note, run in groupby(formulas, key=lambda formula: formula.note)
        )

    def _table(self, table: Table) -> str:
        columns = list(zip(*table.rows, strict=True))
        titles = table.header or [""] * len(columns)
        return tex_table(
            [
                Column(
                    self._entry(title),
                    [self._cell(cell, table) for cell in cells],
                    table.is_numeric(i),
                )
                for i, (title, cells) in enumerate(zip(titles, columns, strict=True))
            ]
        )

    def _cell(self, cell: Cell, table: Table) -> Entry:
        if isinstance(cell, Expr):
            pieces = typeset(cell, _CELL_ROOM, self.wording, table.model)
            tex = tex_math(" \\allowbreak ".join(part.tex for part in pieces))
            return Entry(f"${tex}$", joined(pieces).width, max(part.width for part in pieces))
        shown = cell.text if isinstance(cell, Span) else self.wording.show(cell, str(table.digits))
        return self._entry(shown)

    def _entry(self, text: str) -> Entry:
        """A row cannot run over a page, so its text is cut at what one holds."""
        lengths = [
            shown_length(word) + sum(c.isupper() or c in "mw%&@#<>~−" for c in word) * 0.6
            for word in text[:600].split()
        ]
        tex = self.text(text, 600)
        width = _LETTER * (sum(lengths) + len(lengths) + 4 * tex.count("\\times"))
        return Entry(tex, width, _LETTER * (min(max(lengths, default=0), 24) + 1))


def _aligned(listed: Sequence[Equation], notes: Sequence[str] = ()) -> str:
    rows = []
    for index, equation in enumerate(listed):
        note = f" && \\text{{{notes[index]}}}" if notes and notes[index] else ""
        rows.append(tex_math(" \\notag \\\\\n".join(equation.rows)) + note)
    return _environment("align", " \\\\\n".join(rows))
