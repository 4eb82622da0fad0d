"""A lesson's mathematics as a textbook sets it: aligned steps, each with its reason."""

import re
from collections.abc import Callable, Mapping, Sequence
from itertools import accumulate

from epitui.learning.lesson import Lesson
from epitui.learning.scope import Placeholder, scope_of
from epitui.learning.statements import Derivative, MathLine, Special, read_line
from epitui.model import expression as ex
from epitui.model.expression import Expr
from epitui.model.scenario import Scenario
from epitui.present.glyphs import ONE_CELL
from epitui.present.lines import Line, Span, cell_len, width_of, wrap
from epitui.present.stacked import stacked
from epitui.present.wording import Wording

# A placeholder's value, or None while it is still being computed.
Lookup = Callable[[Placeholder], float | None]

# Rows of text by their height above (negative) or below the line of writing.
Box = dict[int, str]
_NARROWEST_REASON = 20


class Typesetter:
    def __init__(
        self, lesson: Lesson, scenario: Scenario, wording: Wording, lookup: Lookup
    ) -> None:
        self.lesson, self.scenario, self.wording, self._lookup = lesson, scenario, wording, lookup
        self.model = scenario.model
        self.scope = scope_of(lesson, self.model)

    def value(self, text: str) -> str:
        placeholder = Placeholder.read(text, self.lesson, self.scenario)
        value, words = self._lookup(placeholder), self.wording
        if value is None:
            return words.plain("…")
        if placeholder.percent:
            return words.number(100 * value, placeholder.digits or 3) + "%"
        is_given = placeholder.query.expr.op == "name" and placeholder.is_instant
        return words.number(value, placeholder.digits or (12 if is_given else 4))

    def symbol(self, name: str) -> str:
        glyph = self.scope.symbols[name].glyph if name in self.scope.symbols else ""
        # In ASCII the star of I* could not be told from that of a product.
        if not glyph or (self.wording.charset == "ascii" and "*" in glyph):
            return self.wording.symbol(name, self.model)
        return self.wording.plain(glyph)

    def _special(self, special: Special) -> str:
        if isinstance(special, Derivative):
            d = "d" if special.by == "t" else self.wording.plain("∂")
            return f"{d}{self.symbol(special.of)}/{d}{self.symbol(special.by)}"
        return self.value(special) if isinstance(special, str) else self.wording.exact(special)

    def shown(self, expr: Expr, specials: Mapping[str, Special] | None = None) -> Expr:
        """With the lesson's own names replaced by how they are printed."""
        specials = specials or {}

        def printed(node: Expr, args: list[Expr]) -> Expr:
            if node.name in specials:
                text = self._special(specials[node.name])
                return ex.neg(ex.name(text[1:])) if text[0] in "−-" else ex.name(text)
            if node.name not in self.scope.symbols:
                return ex.rebuild(node, args)
            symbol = self.symbol(node.name)
            return ex.call(symbol, *args) if args else ex.name(symbol)

        return ex.fold([expr], printed)[0]

    def flat(self, expr: Expr, specials: Mapping[str, Special] | None = None) -> str:
        return self.wording.formula(self.shown(expr, specials), self.model)

    def inline(self, text: str) -> str:
        line = read_line(text, self.scope)
        statements = [
            " ".join(
                f"{relation} {self.flat(side, line.specials)}".strip()
                for relation, side in zip(statement.relations, statement.sides, strict=True)
            )
            for statement in line.statements
        ]
        shown = f"{line.link} {'; '.join(statements)}".strip()
        return self.wording.plain(f"({shown})" if _is_one_bracket(text.strip()) else shown)

    def derivation(
        self, texts: Sequence[str], reasons: Sequence[Line], width: int, flat: bool
    ) -> list[Line]:
        lines = [read_line(text, self.scope) for text in texts]
        links = [self.wording.plain(line.link) for line in lines]
        margin = 2 + max(cell_len(link) + 1 if link else 0 for link in links)
        heads = [self._head(line, width // 3, flat) for line in lines]
        column = margin + max(_width(head) for head in heads)
        groups = []
        for line, link, head in zip(lines, links, heads, strict=True):
            lead = _joined({0: f"  {link}".ljust(column - _width(head) if head else margin)}, head)
            groups.append(self._rows(line, lead, head is not None, (column, width), flat))
        return _with_reasons(groups, [*reasons, *[[]] * len(lines)], width)

    def _head(self, line: MathLine, limit: int, flat: bool) -> Box | None:
        """What stands before the aligned sign, or None if it is too long to align by."""
        first = line.statements[0]
        if first.relations[0]:
            return {0: ""}
        if first.sides[0].size > 40:
            return None
        boxes = self._boxes(first.sides[0], line, 10**4, flat)
        return boxes[0] if _width(boxes[0]) <= limit else None

    def _rows(
        self, line: MathLine, lead: Box, has_head: bool, edges: tuple[int, int], flat: bool
    ) -> list[Box]:
        column, width = edges
        continues = bool(line.statements[0].relations[0])
        rows = [{0: lead[0].ljust(column)} if continues else lead]
        for index, statement in enumerate(line.statements):
            for position, relation in enumerate(statement.relations):
                if has_head and not (index or relation):
                    continue
                sign = f" {self.wording.plain(relation)} " if relation else " " * 5 * (index > 0)
                room = width - column - len(sign)
                first, *rest = self._boxes(statement.sides[position], line, room, flat)
                if _width(rows[-1]) > column and _width(rows[-1]) + _width(first) > room + column:
                    rows.append({0: " " * column})
                    sign = sign if relation else " "
                rows[-1] = _joined(_joined(rows[-1], {0: sign}), first)
                rows += [_joined({0: " " * (column + len(sign))}, box) for box in rest]
        return rows

    def _boxes(self, side: Expr, line: MathLine, room: int, flat: bool) -> list[Box]:
        """One side, on as many lines of writing as it needs."""
        if flat:
            wrapped = wrap(self.flat(side, line.specials), room)
            return [{0: "".join(span.text for span in row)} for row in wrapped]
        rows = stacked("", self.shown(side, line.specials), room, self.wording, self.model)
        rule, boxes = self.wording.plain("─"), []
        while rows:
            marks = [i for i, char in enumerate(rows[0]) if char != " "]
            tall = len(rows) > 2 and all(rows[1][i : i + 1] == rule for i in marks)
            boxes.append(dict(enumerate(rows[:3], -1)) if tall else {0: rows[0]})
            rows = rows[len(boxes[-1]) :]
        return boxes


def _width(box: Box | None) -> int:
    return max(map(cell_len, box.values())) if box else 0


def _joined(left: Box, right: Box | None) -> Box:
    right, width = right or {}, _width(left)
    rows = {level: left.get(level, "") for level in {*left, *right}}
    return {y: text + " " * (width - cell_len(text)) + right.get(y, "") for y, text in rows.items()}


def _with_reasons(groups: list[list[Box]], reasons: Sequence[Line], width: int) -> list[Line]:
    """Reasons share one column at the right; one that has no room there goes above its line."""
    widths = [max(map(_width, boxes)) for boxes in groups]
    needs = [min(width_of(reason), _NARROWEST_REASON) for reason in reasons]
    fitting = [
        size for size, need in zip(widths, needs, strict=False) if need and size + 3 + need <= width
    ]
    column = max(fitting, default=0) + 3
    lines: list[Line] = []
    for boxes, size, reason, need in zip(groups, widths, reasons, needs, strict=False):
        rows = [box[level].rstrip() for box in boxes for level in sorted(box)]
        start = column if column + need <= width else size + 3
        beside: list[Line] = []
        if need and size + 3 + need > width:
            lines += wrap([Span("  "), *reason, Span(":", "muted")], width, hang=2)
        elif need:
            beside = wrap(reason, width - start)
            beside = [[]] * (-1 in boxes[0] and len(beside) < 3) + beside
        rows += [""] * (len(beside) - len(rows))
        for index, row in enumerate(rows):
            note = beside[index] if index < len(beside) else []
            lines.append([Span(row + " " * (start - cell_len(row)) * bool(note), "math"), *note])
    return lines


def redrawn(line: str, wording: Wording) -> str:
    """A line of a diagram in ASCII: a spelled-out letter takes its room from the gaps around it."""
    if wording.charset != "ascii":
        return wording.plain(line)
    pieces = re.split("( {2,}|-{2,})", line.translate(ONE_CELL))  # labels, with gaps between
    debt = 0
    for index in range(0, len(pieces), 2):
        spelled = wording.plain(pieces[index])
        debt += len(spelled) - len(pieces[index])
        pieces[index] = spelled
        # The last label has nothing to displace, and its own arrow must stay where it is.
        for gap in (index + 1, index - 1) if index + 1 < len(pieces) else ():
            if gap > 0 and debt > 0:
                paid = min(debt, len(pieces[gap]) - 1)
                pieces[gap], debt = pieces[gap][paid:], debt - paid
    return "".join(pieces)


def _is_one_bracket(text: str) -> bool:
    """As in `$(a + b)$·det M`, where parsing alone would drop brackets that the sentence needs."""
    depths = list(accumulate((char == "(") - (char == ")") for char in text))
    return text.startswith("(") and all(depths[:-1])
