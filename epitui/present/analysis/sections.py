"""The whole analysis as a document, section by section. Importing this does not load NumPy."""

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING

from epitui.analysis.algebra.formula import Algebra
from epitui.analysis.algebra.tidy import readable, readable_jacobian
from epitui.analysis.counters import counters
from epitui.analysis.infections import new_infections
from epitui.model import expression as ex
from epitui.model.expression import Expr
from epitui.model.model import Model
from epitui.present.analysis.as_json import equilibrium_json
from epitui.present.analysis.stability import LARGEST_PRINTED, number_matrix, point_blocks
from epitui.present.analysis.summary import headline, kind_name, stability_span, summary_lines
from epitui.present.document import Cell, Document, Formula, Heading, Matrix, Paragraph, Table
from epitui.present.wording import Wording

if TYPE_CHECKING:
    from epitui.analysis.analyze import Analysis

__all__ = [
    "analysis_document",
    "equilibria_section",
    "equilibrium_json",
    "formulas_section",
    "jacobian_section",
    "next_generation_section",
    "notes_section",
    "r0_section",
    "stability_section",
    "summary_lines",
]

_LONGEST_ENTRY = 400  # nodes


def analysis_document(
    analysis: "Analysis",
    wording: Wording,
    formula: Algebra | Expr | None = None,
    *,
    pending: bool = False,
) -> Document:
    """`formula` is `algebra_of(model)`, or R0's alone. `pending` says that it is on its way."""
    rest = analysis.without_counters
    return [
        *r0_section(analysis, wording, formula, pending=pending),
        *equilibria_section(analysis, wording, formula),
        *notes_section(analysis, wording),
        *_without_counters_section(analysis, wording),
        *next_generation_section(analysis, wording),
        *jacobian_section(rest or analysis, wording),
        *stability_section(rest or analysis, wording),
    ]


def _without_counters_section(analysis: "Analysis", wording: Wording) -> Document:
    rest, model = analysis.without_counters, analysis.scenario.model
    if rest is None:
        return []
    names = _symbols(counters(model), model, wording)
    notes = [note for note in rest.notes if note not in analysis.notes]
    return [
        Heading(wording.say("analysis.without_counters_heading", names=names)),
        *equilibria_section(rest, wording)[1:],
        *(Paragraph(wording.message(note), bullet="•") for note in notes),
        Paragraph(wording.say("analysis.without_counters_below", names=names), "muted"),
    ]


def _checked(analysis: "Analysis", formula: Algebra | Expr | None) -> Algebra:
    """Only what agrees with the numbers at these values."""
    algebra = formula if isinstance(formula, Algebra) else Algebra(r0=formula)
    return algebra.valid_for(analysis.scenario, analysis.next_generation)


def r0_section(
    analysis: "Analysis",
    wording: Wording,
    formula: Algebra | Expr | None = None,
    *,
    pending: bool = False,
) -> Document:
    heading = Heading(wording.say("analysis.r0_heading"))
    blocks: Document = [heading, Paragraph(headline(analysis, wording))]
    if analysis.r0 is not None and pending:
        return [*blocks, Paragraph(wording.say("analysis.r0_pending"), "muted")]
    return blocks + _r0_formula(analysis, wording, formula)


def formulas_section(analysis: "Analysis", wording: Wording, algebra: Algebra) -> Document:
    """What the algebra adds, to follow a document that did not wait for it."""
    blocks = _r0_formula(analysis, wording, algebra) + _free_formula(analysis, wording, algebra)
    return [Heading(wording.say("analysis.formulas_heading")), *blocks] if blocks else []


def _r0_formula(analysis: "Analysis", wording: Wording, formula: Algebra | Expr | None) -> Document:
    say, model = wording.say, analysis.scenario.model
    if formula is None or analysis.r0 is None:
        return []
    algebra = _checked(analysis, formula)
    if algebra.r0 is None:
        return [Paragraph(say("analysis.r0_no_formula"), "muted")]
    shown = algebra.short_r0 or algebra.r0
    blocks: Document = [Formula(wording.plain("R₀"), shown, model, analysis.r0)]
    used = [
        name for name in ex.names_in(shown, *algebra.parts.values()) if name in model.definitions
    ]
    parts = {**algebra.parts, **{name: model.definitions[name].expr for name in used}}
    if parts:
        blocks.append(Paragraph(say("analysis.r0_where")))
        blocks += [Formula(wording.symbol(name, model), e, model) for name, e in parts.items()]
    if starts := [name for name in model.states if name in ex.names_in(algebra.r0)]:
        text = say("analysis.r0_starts", names=_symbols(starts, model, wording))
        blocks.append(Paragraph(text, "muted"))
    return blocks


def _free_formula(
    analysis: "Analysis", wording: Wording, formula: Algebra | Expr | None
) -> Document:
    model, generation = analysis.scenario.model, analysis.next_generation
    if generation is None or generation.origin != "equilibrium":
        return []
    counts = {name: ex.number(generation.disease_free[name]) for name in counters(model)}
    formulas = [
        Formula(wording.symbol(name, model), shown, model)
        for name, expr in _checked(analysis, formula).disease_free.items()
        if (shown := counts.get(name, expr)) is not ex.ZERO and shown is not ex.name(name)
    ]
    return [Paragraph(wording.say("analysis.free_formula")), *formulas] if formulas else []


def next_generation_section(analysis: "Analysis", wording: Wording) -> Document:
    from epitui.analysis.reproduction import symbolic_matrices

    say, model, generation = wording.say, analysis.scenario.model, analysis.next_generation
    if generation is None:
        return []
    source = "declared" if model.new_infections else "inferred"
    blocks: Document = [
        Heading(say("analysis.generation_heading")),
        Paragraph(say(f"analysis.infections_{source}")),
    ]
    for name, term in new_infections(model).items():
        shown = model.definitions[term.name].expr if term.name in model.definitions else term
        note = say("analysis.into", name=wording.symbol(name, model))
        blocks.append(Formula("", shown, model, note=note))
    state = [
        f"{wording.symbol(name, model)}\u00a0=\u00a0{wording.number(value, 6)}"
        for name, value in generation.disease_free.items()
        if name not in generation.infected
    ]
    listed = ("; " if wording.lang == "id" else ", ").join(state) or "0"
    names = _symbols(generation.infected, model, wording)
    blocks.append(Paragraph(say("analysis.f_and_v", names=names, state=listed)))
    if len(generation.infected) <= LARGEST_PRINTED:
        numeric, order = (generation.F, generation.V), generation.infected
        for name, exprs, values in zip("FV", symbolic_matrices(model), numeric, strict=True):
            tidied = [[readable(entry, model) for entry in row] for row in exprs]
            blocks += [
                *_symbolic(name, tidied, model),
                *number_matrix(name, values.tolist(), order, model, wording),
            ]
        blocks += number_matrix("K", generation.K.tolist(), order, model, wording)
    return [*blocks, Paragraph(say("analysis.radius", r0=generation.r0))]


def equilibria_section(
    analysis: "Analysis", wording: Wording, formula: Algebra | Expr | None = None
) -> Document:
    say, model, points = wording.say, analysis.scenario.model, analysis.equilibria
    if not points:
        return []
    rows: list[list[Cell]] = [
        [ex.name(name), *(point.state[name] for point in points)] for name in model.states
    ]
    rows.append(["", *(stability_span(point, wording) for point in points)])
    residual = max(1e-16, *(point.residual for point in points))
    blocks: Document = [
        Heading(say("analysis.equilibria_heading")),
        Table(["", *point_names(analysis, wording)], rows, model, digits=6),
        Paragraph(say("analysis.residual", residual=residual), "muted"),
    ]
    return blocks + _free_formula(analysis, wording, formula)


def jacobian_section(analysis: "Analysis", wording: Wording) -> Document:
    say, model = wording.say, analysis.scenario.model
    if not analysis.searched:
        return []
    small = len(model.states) <= LARGEST_PRINTED
    matrix = _symbolic("J", readable_jacobian(model), model) if small else []
    order = say("analysis.jacobian_order", names=_symbols(model.states, model, wording))
    return [
        Heading(say("analysis.jacobian_heading")),
        Paragraph(order if matrix else say("analysis.jacobian_too_large")),
        *matrix,
    ]


def stability_section(analysis: "Analysis", wording: Wording) -> Document:
    blocks: Document = []
    for name, point in zip(point_names(analysis, wording), analysis.equilibria, strict=True):
        blocks.append(Heading(wording.say("analysis.stability_heading", name=name)))
        blocks += point_blocks(point, analysis.scenario.model, wording)
    return blocks


def notes_section(analysis: "Analysis", wording: Wording) -> Document:
    notes = [*analysis.scenario.broken_assumptions(), *analysis.notes]
    items = [Paragraph(wording.message(note), bullet="•") for note in notes]
    return [Heading(wording.say("analysis.notes_heading")), *items] if notes else []


def point_names(analysis: "Analysis", wording: Wording) -> list[str]:
    """Numbered where there are several of a kind."""
    kinds = [kind_name(analysis, point, wording) for point in analysis.equilibria]
    counts = Counter(kinds)
    return [
        f"{kind} {kinds[: index + 1].count(kind)}" if counts[kind] > 1 else kind
        for index, kind in enumerate(kinds)
    ]


def _symbols(names: Sequence[str], model: Model, wording: Wording) -> list[str]:
    return [wording.symbol(name, model) for name in names]


def _symbolic(name: str, rows: Sequence[Sequence[Expr]], model: Model) -> Document:
    fits = all(entry.size <= _LONGEST_ENTRY for row in rows for entry in row)
    return [Matrix(name, rows, model)] if fits else []
