"""A document laid out as lines for a terminal of a given width."""

from collections.abc import Sequence

from epitui.model import expression as ex
from epitui.model.expression import Expr
from epitui.model.model import Model
from epitui.present.document import (
    Block,
    Cell,
    Drawing,
    Figure,
    Formula,
    Heading,
    Matrix,
    Paragraph,
    Table,
)
from epitui.present.lines import Line, Span, cell_len, clip, fit, text_of, wrap
from epitui.present.stacked import stacked
from epitui.present.wording import Wording

_GAP = 2
_NARROWEST_WRAPPED = 12


def lay_out(document: Sequence[Block], width: int, wording: Wording) -> list[Line]:
    lines: list[Line] = []
    previous: Block | None = None
    previous_height = 0
    for block in document:
        new = _block(block, max(width, 16), wording)
        if previous and not _belong_together(previous, block, max(previous_height, len(new))):
            lines.append([])
        lines += new
        previous, previous_height = block, len(new)
    return lines


def _belong_together(first: Block, second: Block, height: int) -> bool:
    if isinstance(first, Paragraph) and isinstance(second, Paragraph):
        return bool(first.bullet and second.bullet)
    if isinstance(first, Formula) and isinstance(second, Formula):
        return height == 1
    return isinstance(first, Heading) and not isinstance(second, Heading)


def _block(block: Block, width: int, wording: Wording) -> list[Line]:
    match block:
        case Heading(text, level):
            return wrap(text, width, "heading" if level == 1 else "strong")
        case Paragraph(content, style, bullet):
            line = [Span(content, style)] if isinstance(content, str) else content
            marker = [Span(wording.plain(bullet) + " ", style or "muted")] if bullet else []
            return wrap([*marker, *line], width, hang=cell_len(text_of(marker)))
        case Formula():
            return _formula(block, width, wording)
        case Matrix():
            return _matrix(block, width, wording)
        case Table():
            return _table(block, width, wording)
        case Figure(chart, height, caption):
            from epitui.present.charts.plot import draw

            return draw(chart, width, height, wording) + (
                wrap(caption, width, "muted") if caption else []
            )
        case Drawing(lines):
            return [clip(line, width) for line in lines]


def _formula(block: Formula, width: int, wording: Wording) -> list[Line]:
    tail = "" if block.value is None else wording.number(block.value, 6)
    rows = stacked(block.left, block.right, width - 1, wording, block.model, tail)
    lines: list[Line] = [[Span(" " + row, "math")] for row in rows]
    if not block.note:
        return lines
    if len(rows) == 1 and cell_len(rows[0]) + cell_len(block.note) + 4 <= width:
        return [[*lines[0], Span("   " + block.note, "muted")]]
    return wrap(f" {block.note}:", width, "muted", hang=1) + lines


def _cell(cell: Cell, wording: Wording, model: Model | None, digits: int = 4) -> Span:
    if isinstance(cell, Expr):
        return Span(wording.formula(cell, model), "math")
    return cell if isinstance(cell, Span) else Span(wording.show(cell, str(digits)))


def _matrix(block: Matrix, width: int, wording: Wording) -> list[Line]:
    rows = [[_cell(cell, wording, block.model).text for cell in row] for row in block.rows]
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    lead = f" {block.name} = "
    if cell_len(lead) + sum(widths) + _GAP * len(widths) + 2 > width:
        return _matrix_entries(block, width, wording)
    lines: list[Line] = []
    for index, row in enumerate(rows):
        ends = "[]" if len(rows) == 1 else "⎡⎤" if index == 0 else "⎣⎦" if row is rows[-1] else "⎢⎥"
        left, right = map(wording.plain, ends)
        cells = (
            " " * (size - cell_len(text)) + text for text, size in zip(row, widths, strict=True)
        )
        margin = lead if index == (len(rows) - 1) // 2 else " " * cell_len(lead)
        lines.append([Span(f"{margin}{left} {(' ' * _GAP).join(cells)} {right}", "math")])
    return lines


def _matrix_entries(block: Matrix, width: int, wording: Wording) -> list[Line]:
    """A matrix too wide to draw, as a list of its entries."""
    size = f"{len(block.rows)}×{len(block.rows[0])}"
    lines = wrap(wording.say("common.matrix_entries", name=block.name, size=size), width, "muted")
    for i, row in enumerate(block.rows, 1):
        for j, cell in enumerate(row, 1):
            if cell is not ex.ZERO and cell != 0:
                text = f" {block.name}[{i},{j}] = {_cell(cell, wording, block.model).text}"
                lines += wrap(text, width, "math", hang=5)
    return lines


def _table(block: Table, width: int, wording: Wording) -> list[Line]:
    rows = [[_cell(cell, wording, block.model, block.digits) for cell in row] for row in block.rows]
    if block.header:
        rows.insert(0, [Span(title, "muted") for title in block.header])
    columns = list(zip(*rows, strict=True))
    numeric = [block.is_numeric(i) for i in range(len(columns))]
    wanted = [max(1, *(cell_len(span.text) for span in column)) for column in columns]
    least = [
        min(size, width // 2, max(_longest_word(column), 0 if is_number else _NARROWEST_WRAPPED))
        if not any(isinstance(row[i], complex) for row in block.rows)
        else size
        for i, (column, size, is_number) in enumerate(zip(columns, wanted, numeric, strict=True))
    ]
    lines: list[Line] = []
    for part in _parts(least, width):
        sizes = {i: wanted[i] for i in part}
        while sum(sizes.values()) + _GAP * (len(part) - 1) > width:
            loose = [i for i in part if sizes[i] > least[i]] or part
            sizes[max(loose, key=sizes.__getitem__)] -= 1
        lines += [[]] if lines else []
        for row in rows:
            lines += _row([(row[i], sizes[i], numeric[i]) for i in part])
    return lines


def _longest_word(column: Sequence[Span]) -> int:
    return max((cell_len(word) for span in column for word in span.text.split()), default=1)


def _parts(least: list[int], width: int) -> list[list[int]]:
    """Columns in runs that fit; the first column, which names the rows, leads each."""
    parts = [[0]] if least else []
    for index in range(1, len(least)):
        if len(parts[-1]) > 1 and sum(least[i] + _GAP for i in parts[-1]) + least[index] > width:
            parts.append([0])
        parts[-1].append(index)
    return parts


def _row(cells: list[tuple[Span, int, bool]]) -> list[Line]:
    wrapped = [
        [[span]] if cell_len(span.text) <= size and "\n" not in span.text else wrap([span], size)
        for span, size, _ in cells
    ]
    styles = {span.style for span, _, _ in cells}
    between = styles.pop() if len(styles) == 1 else ""  # so that a chosen row is one bar
    lines: list[Line] = []
    for level in range(max(map(len, wrapped))):
        line: list[Span] = []
        for parts, (_, size, right) in zip(wrapped, cells, strict=True):
            line += [Span(" " * _GAP, between)] if line else []
            line += fit(
                parts[level] if level < len(parts) else [], size, right=right, style=between
            )
        lines.append(line)
    return lines
