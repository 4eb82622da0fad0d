"""A model's equations, and what can be read off them. Each section also stands alone."""

from epitui.errors import EpituiError
from epitui.model import expression as ex
from epitui.model.flows import Flow, flows
from epitui.model.model import Model
from epitui.model.warnings import model_warnings
from epitui.present.document import Document, Formula, Heading, Paragraph, Table
from epitui.present.problems import problem_line
from epitui.present.wording import Wording

_MOST_DEFINITIONS = 100


def equations_document(model: Model, wording: Wording) -> Document:
    sections = (
        *(equations_section, definitions_section, warnings_section, flows_section),
        *(infections_section, objective_section, assumptions_section),
    )
    return [block for section in sections for block in section(model, wording)]


def equations_section(model: Model, wording: Wording) -> Document:
    return [
        Heading(wording.say("equations.equations")),
        *(
            Formula(f"d{wording.symbol(name, model)}/dt", equation, model)
            for name, equation in model.equations.items()
        ),
    ]


def definitions_section(model: Model, wording: Wording) -> Document:
    if not model.definitions:
        return []
    document: Document = [Heading(wording.say("equations.definitions"), 2)]
    for name, definition in list(model.definitions.items())[:_MOST_DEFINITIONS]:
        label = wording.text(definition.label)
        document.append(Formula(wording.symbol(name, model), definition.expr, model, note=label))
    if (more := len(model.definitions) - _MOST_DEFINITIONS) > 0:
        document.append(Paragraph(wording.say("equations.more", count=more), "muted"))
    return document


def warnings_section(model: Model, wording: Wording) -> Document:
    warnings = model_warnings(model)
    lines = (problem_line(warning, str(model.path), "warn", wording) for warning in warnings)
    blocks = [Paragraph(line, "warn", bullet="!") for line in lines]
    return [Heading(wording.say("equations.warnings")), *blocks] if warnings else []


def flows_section(model: Model, wording: Wording) -> Document:
    document: Document = [Heading(wording.say("equations.flows"))]
    try:
        found = flows(model)
    except EpituiError as error:
        return [*document, Paragraph(wording.message(error.message), "muted")]

    def table(chosen: list[Flow]) -> Table:
        rows = []
        for flow in chosen:
            source, target = (
                wording.symbol(end or "", model) for end in (flow.source, flow.target)
            )
            rows.append((wording.plain(f"{source} → {target}").strip(), flow.rate))
        return Table((), rows, model)

    inside = [flow for flow in found if flow.source and flow.target]
    document.append(table(inside) if inside else Paragraph(wording.say("equations.no_flows")))
    for key, chosen in (
        ("equations.enters", [flow for flow in found if flow.source is None]),
        ("equations.leaves", [flow for flow in found if flow.target is None]),
    ):
        document += [Heading(wording.say(key), 2), table(chosen)] if chosen else []
    closed = len(inside) == len(found)
    verdict = wording.say("equations.closed" if closed else "equations.unmatched")
    return [*document, Paragraph(verdict, "muted")]


def infections_section(model: Model, wording: Wording) -> Document:
    from epitui.analysis.infections import infected_compartments, new_infections

    document: Document = [Heading(wording.say("equations.infections"))]
    if not model.infected:
        return [*document, Paragraph(wording.say("equations.no_infected"), "muted")]
    try:
        terms, carriers = new_infections(model), infected_compartments(model)
    except EpituiError as error:
        return [*document, Paragraph(wording.message(error.message), "muted")]
    rows = [
        (wording.plain(f"→ {wording.symbol(name, model)}"), term)
        for name, term in terms.items()
        if term is not ex.ZERO
    ]
    document += [Table((), rows, model)] if rows else []
    infected = [wording.symbol(name, model) for name in carriers]
    origin = "equations.inferred" if rows else "equations.none_inferred"
    origin = "equations.declared" if model.new_infections else origin
    note = wording.say(origin, infected=infected, first=model.infected[0])
    return [*document, Paragraph(note, "muted")]


def objective_section(model: Model, wording: Wording) -> Document:
    if (objective := model.objective) is None:
        return []
    has_terminal = objective.terminal is not ex.ZERO
    aim = "equations.minimise_terminal" if has_terminal else "equations.minimise"
    document: Document = [
        Heading(wording.say("equations.objective")),
        Paragraph(wording.say(aim)),
        Formula("L", objective.running, model),
    ]
    if has_terminal:
        document.append(Formula(wording.plain("Φ"), objective.terminal, model))
    bounds = [
        (
            wording.say(
                "equations.bounds", low=u.low, name=wording.symbol(name, model), high=u.high
            ),
            wording.text(u.label),
        )
        for name, u in model.controls.items()
    ]
    return [*document, Table((), bounds)] if bounds else document


def assumptions_section(model: Model, wording: Wording) -> Document:
    document: Document = [Heading(wording.say("equations.assumptions"))]
    for assumption in model.assumptions[:_MOST_DEFINITIONS]:
        left, right = (wording.formula(s, model) for s in (assumption.left, assumption.right))
        sign = wording.plain(assumption.sign)
        text = f"{left} {sign} {right}. {wording.text(assumption.note)}"
        document.append(Paragraph(text.strip(), bullet="•"))
    return document if model.assumptions else []
