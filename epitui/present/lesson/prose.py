"""A lesson's Markdown as blocks. A slip in it is shown in its place, and the rest still reads."""

import re
from collections.abc import Sequence

from epitui.errors import EpituiError, InputError, suggestion
from epitui.learning.lesson import Derivation, Lesson, MatrixFormula, Step
from epitui.learning.prose import Diagram, Grid, Inline, Part, Piece, Shown, Words
from epitui.model import expression as ex
from epitui.present.document import Block, Document, Drawing, Matrix, Paragraph, Table
from epitui.present.lesson.maths import Lookup, Typesetter, redrawn
from epitui.present.lines import Line, Span, text_of
from epitui.present.wording import Wording

# A formula up to this long is never broken across lines.
_UNBROKEN = 22


class Prose:
    def __init__(
        self, lesson: Lesson, step: Step, wording: Wording, width: int, lookup: Lookup
    ) -> None:
        self.lesson, self.step, self.wording, self.width = lesson, step, wording, width
        self._lookup = lookup
        self.math = Typesetter(lesson, step.scenario, wording, lookup)

    def blocks(self, parts: Sequence[Part], lead: Line = ()) -> Document:
        """`lead` begins the first paragraph."""
        document: Document = []
        for part in parts:
            try:
                document += self._part(part)
            except EpituiError as error:
                document.append(Paragraph(self.wording.message(error.message), "bad", "!"))
        first = document[0] if document else None
        if lead and isinstance(first, Paragraph) and not (first.bullet or first.style):
            document[0] = Paragraph([*lead, Span(" "), *_as_line(first.content)])
        elif lead:
            document.insert(0, Paragraph(lead))
        return document

    def line(self, content: Inline, style: str = "") -> Line:
        return [self._span(piece, style) for piece in content]

    def _span(self, piece: Piece, style: str) -> Span:
        style = f"{style} {piece.style}".strip()
        try:
            if piece.kind == "value":
                return Span(self.math.value(piece.text), f"{style} math")
            if piece.kind == "math":
                return Span(_kept_together(self.math.inline(piece.text)), f"{style} math")
        except EpituiError as error:
            problem = self.wording.say(error.message.key, **error.message.args)
            return Span(self.wording.plain(f"[{piece.text}: {problem}]"), "bad")
        return Span(self.wording.plain(piece.text), style)

    def _part(self, part: Part) -> list[Block]:
        match part:
            case Words(content, _, bullet, role):
                style = {"heading": "strong", "quote": "muted"}.get(role, "")
                return [Paragraph(self.line(content, style), bullet=bullet)]
            case Diagram(lines):
                return [Drawing([[Span(redrawn(line, self.wording), "accent")] for line in lines])]
            case Grid(rows):
                header, *body = ([self._cell(cell) for cell in row] for row in rows)
                titles = [cell.text for cell in header]
                return [Table(titles if any(titles) else (), body)]
            case Shown():
                return self._formula(part)

    def _cell(self, content: Inline) -> Span:
        line = self.line(content)
        styles = {span.style for span in line if span.text.strip()}
        return Span(text_of(line), styles.pop() if len(styles) == 1 else "")

    def _formula(self, shown: Shown) -> list[Block]:
        formulas = self.lesson.formulas
        if (formula := formulas.get(shown.name)) is None:
            hint = suggestion(shown.name, formulas)
            raise InputError("lesson.unknown_formula", name=shown.name, hint=hint)
        math = Typesetter(
            self.lesson, formula.run or self.step.scenario, self.wording, self._lookup
        )
        reasons = [self.line(reason, "muted") for reason in shown.reasons]
        if isinstance(formula, Derivation):
            texts = [source.text for source in formula.lines]
            return [Drawing(math.derivation(texts, reasons, self.width, formula.flat))]
        return [self._matrix(formula, math), *(Paragraph(line) for line in reasons if line)]

    def _matrix(self, formula: MatrixFormula, math: Typesetter) -> Matrix:
        texts = [[math.inline(cell.text) for cell in row] for row in formula.rows]
        rows = [[ex.ZERO if text == "0" else ex.name(text) for text in row] for row in texts]
        return Matrix(self.wording.plain(formula.name), rows)


def _kept_together(formula: str) -> str:
    """A short formula stays on one line, and so does each short bracket of a long one."""
    pattern = r".+" if len(formula) <= _UNBROKEN else rf"\([^()]{{1,{_UNBROKEN}}}\)"
    return re.sub(pattern, lambda found: found[0].replace(" ", "\u00a0"), formula)


def _as_line(content: str | Line) -> Line:
    return [Span(content)] if isinstance(content, str) else content
