"""The [symbols] and [formulas] of a lesson.toml."""

from collections.abc import Mapping

from epitui.learning.lesson import (
    CLAIMS,
    MATRICES,
    Claim,
    Derivation,
    MatrixFormula,
    Setting,
    Source,
    Symbol,
)
from epitui.model.entry import Entry
from epitui.model.model import Model
from epitui.model.names import NAME
from epitui.model.scenario import Scenario

SETTING = ("at", "assuming")
_COMMON = (*SETTING, "claim", "run")


def source(entry: Entry) -> Source:
    text = entry.value if isinstance(entry.value, str) else repr(entry.number())
    return Source(text.strip(), entry.place)


def read_setting(fields: Mapping[str, Entry]) -> Setting:
    at = fields["at"].choice(("dfe", "endemic")) if "at" in fields else ""
    return Setting(at, fields["assuming"].string() if "assuming" in fields else "")


def read_symbols(table: Entry | None, model: Model) -> dict[str, Symbol]:
    symbols = {}
    for name, entry in table.table().items() if table else ():
        if not NAME.fullmatch(name):
            raise entry.error("model.bad_name", name=name[:80])
        if model.vocabulary.find(name):
            raise entry.error("lesson.symbol_taken", name=name)
        is_table = isinstance(entry.value, dict)
        fields = entry.table(("value", "symbol", "arguments")) if is_table else {"value": entry}
        symbols[name] = Symbol(
            glyph=fields["symbol"].string() if "symbol" in fields else "",
            value=source(fields["value"]) if "value" in fields else None,
            arguments=fields["arguments"].integer() if "arguments" in fields else 0,
            place=entry.place,
        )
    return symbols


def read_formula(entry: Entry, runs: Mapping[str, Scenario]) -> Derivation | MatrixFormula:
    if not isinstance(entry.value, dict):
        return Derivation(_lines(entry), "result", Setting(), False, None, entry.place)
    is_matrix = "matrix" in entry.value
    own = ("matrix", "name", "equals", "over") if is_matrix else ("lines", "flat")
    fields = entry.table((*own, *_COMMON), required=own[:2] if is_matrix else own[:1])
    claim: Claim = fields["claim"].choice(CLAIMS) if "claim" in fields else "result"
    run = runs[fields["run"].choice(runs)] if "run" in fields else None
    setting = read_setting(fields)
    if not is_matrix:
        flat = "flat" in fields and fields["flat"].flag()
        return Derivation(_lines(fields["lines"]), claim, setting, flat, run, entry.place)
    if "equals" not in fields and claim != "definition":
        raise entry.error("entry.missing_key", key="equals")
    equals: str | tuple[tuple[Source, ...], ...] = ""
    if stated := fields.get("equals"):
        equals = stated.choice(MATRICES) if isinstance(stated.value, str) else _grid(stated)
    over = tuple(item.string() for item in fields["over"].items()) if "over" in fields else ()
    name, rows = fields["name"].string(), _grid(fields["matrix"])
    return MatrixFormula(name, rows, equals, over, claim, setting, run, entry.place)


def _lines(entry: Entry) -> tuple[Source, ...]:
    lines = [entry] if isinstance(entry.value, str) else entry.items()
    if not lines:
        raise entry.error("expression.empty")
    return tuple(map(source, lines))


def _grid(entry: Entry) -> tuple[tuple[Source, ...], ...]:
    rows = tuple(tuple(map(source, row.items())) for row in entry.items())
    if len({len(row) for row in rows}) != 1 or not rows[0]:
        raise entry.error("lesson.ragged_matrix")
    return rows
