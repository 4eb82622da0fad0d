"""The strategies as a table, JSON and CSV."""

from collections.abc import Sequence

from epitui.control.strategies import Strategy
from epitui.present.control.optimum import aligned, control_lines, runs_lines
from epitui.present.csv_text import csv_text
from epitui.present.document import Cell, Document, Heading, Paragraph, Table
from epitui.present.framing import Framing
from epitui.present.lines import Line, Span, wrap
from epitui.present.runs import scenario_title
from epitui.present.wording import Wording

_FIELDS = ("objective", "cost", "averted", "icer", "dominated", "dominance", "converged")


def by_effect(rows: Sequence[Strategy]) -> list[Strategy]:
    """From the least effective to the most, the order in which ICERs are read."""
    return sorted(rows, key=lambda row: row.averted or 0.0)


def strategy_name(row: Strategy, wording: Wording) -> str:
    model = row.optimum.scenario.model
    names = [wording.symbol(name, model) for name in row.use]
    return "+".join(names) or wording.say("control.nothing")


def _verdict(row: Strategy, wording: Wording) -> Cell:
    if not row.converged:
        return Span(wording.say("control.unconverged"), "bad")
    if row.dominance:
        return Span(wording.say(f"control.dominance_{row.dominance}"), "muted")
    return row.icer


def strategies_table(rows: Sequence[Strategy], wording: Wording, digits: int = 4) -> Table:
    say = wording.say
    header = [say("control.strategy"), "J", say("control.cost"), say("control.averted"), "ICER"]
    cells = [
        (strategy_name(row, wording), row.objective, row.cost, row.averted, _verdict(row, wording))
        for row in rows
    ]
    return Table(header, cells, digits=digits)


def strategy_remark(row: Strategy, rows: Sequence[Strategy], wording: Wording) -> str:
    """What a row's last column means."""
    if not row.converged:
        return wording.message(row.optimum.notes[0])
    if row.averted is None:
        return wording.say("control.no_cases")
    if row.dominance:
        return wording.say(f"control.remark_{row.dominance}")
    if row.icer is None:
        return wording.say("control.remark_base")
    ranked = [other for other in by_effect(rows) if other.converged and not other.dominated]
    previous = strategy_name(ranked[ranked.index(row) - 1], wording)
    return wording.say("control.remark_icer", icer=row.icer, previous=previous)


def listed_rows(rows: Sequence[Strategy], chosen: int, height: int) -> list[Strategy]:
    """Those that fit above the chart in `height` lines, with the chosen one among them."""
    room = max(2, height - 10)
    top = max(0, min(chosen - room // 2, len(rows) - room))
    return list(rows[top : top + room])


def strategies_lines(
    rows: Sequence[Strategy],
    chosen: int,
    size: tuple[int, int],
    wording: Wording,
    framing: Framing,
    overlay: bool,
) -> list[Line]:
    """The table, one line to a strategy, above the chart of the chosen one."""
    (width, height), row = size, rows[chosen]
    listed = listed_rows(rows, chosen, height)
    table = strategies_table(listed, wording, digits=4 if width < 80 else 5)
    cells = [
        [wording.show(getattr(c, "text", c), str(table.digits)) for c in r] for r in table.rows
    ]
    marked = [
        [wording.plain("▸" if one is row else " ") + name, *rest]
        for one, (name, *rest) in zip(listed, cells, strict=True)
    ]
    styles = [
        "accent selected" if one is row else "bad" * (not one.converged) or "muted" * one.dominated
        for one in listed
    ]
    first = (
        " " + table.header[0] + (f" {chosen + 1}/{len(rows)}" if len(listed) < len(rows) else "")
    )
    lines = aligned([[first, *table.header[1:]], *marked], width - 1, ["muted", *styles])
    remark = " " + strategy_remark(row, rows, wording)
    lines += wrap(remark, width, "accent" if row.converged else "bad", hang=1)[:2]
    room = height - len(lines)
    if room >= 18:
        return lines + control_lines(row.optimum, width, room, wording, framing, overlay=overlay)
    return lines + runs_lines(row.optimum, width, room, wording, framing, overlay)


def strategies_document(rows: Sequence[Strategy], wording: Wording) -> Document:
    scenario, say = rows[0].optimum.scenario, wording.say
    model = scenario.model
    labels = [
        f"{wording.symbol(name, model)} {wording.text(control.label)}"
        for name, control in model.controls.items()
        if control.label
    ]
    remarks = [", ".join(labels)] if labels else []
    remarks.append(say("control.no_cases" if rows[0].averted is None else "control.icer_meaning"))
    for kind in ("strong", "extended"):
        if any(row.dominance == kind for row in rows):
            remarks.append(f"{say(f'control.dominance_{kind}')}: {say(f'control.remark_{kind}')}")
    return [
        Heading(scenario_title(scenario, wording)),
        strategies_table(by_effect(rows), wording, digits=5),
        *(Paragraph(remark, "muted", bullet="•") for remark in remarks),
    ]


def strategies_json(rows: Sequence[Strategy]) -> list[dict[str, object]]:
    return [{"use": row.use} | {name: getattr(row, name) for name in _FIELDS} for row in rows]


def strategies_csv(rows: Sequence[Strategy]) -> str:
    def cell(value: str | float | None) -> str | float | None:
        return str(value).lower() if isinstance(value, bool) else value

    table = [["+".join(row.use), *(cell(getattr(row, name)) for name in _FIELDS)] for row in rows]
    return csv_text(["use", *_FIELDS], table)
