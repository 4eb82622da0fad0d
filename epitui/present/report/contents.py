"""What a report says, in what order. A part that cannot be computed says why instead."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from importlib.metadata import version

from epitui.analysis.algebra.formula import algebra_of
from epitui.analysis.analyze import analyze
from epitui.analysis.explore.sensitivity import elasticities
from epitui.control.optimize import optimize
from epitui.errors import ComputationError, EpituiError, Message
from epitui.model.model import Quantity
from epitui.model.scenario import Scenario
from epitui.present import equations
from epitui.present.analysis.sections import analysis_document
from epitui.present.control.optimum import conditions_document, control_document
from epitui.present.document import Block, Cell, Document, Figure, Heading, Paragraph, Table
from epitui.present.explore.sensitivity import (
    note_blocks,
    ranked,
    ranking_chart,
    sensitivity_document,
)
from epitui.present.framing import Framing, showing_label
from epitui.present.report.outline import LITERAL, Report, plain_text
from epitui.present.runs import peaks_table, run_chart, scenario_title, statistics_line
from epitui.present.wording import Wording
from epitui.solver.simulate import simulate
from epitui.work import stage

_MOST_GROUPS = 6
_MOST_BARS = 24

Section = Callable[[Scenario, Wording], Iterable[Block]]  # one may fail after its first blocks


def compose(scenario: Scenario, wording: Wording) -> Report:
    model = scenario.model
    sections: list[tuple[str, Section]] = [
        ("report.model", _model),
        ("report.values", _values),
        ("report.analysis", _analysis),
        ("report.simulation", _simulation),
        ("report.sensitivity", _sensitivity),
    ]
    if model.controls and model.objective:
        sections.append(("report.control", _control))
    sections.append(("report.sources", _sources))
    document: Document = []
    failures: list[Message] = []
    for index, (title, section) in enumerate(sections):
        document.append(Heading(wording.say(title)))
        try:
            with stage(index / len(sections), (index + 1) / len(sections)):
                document.extend(map(_demoted, section(scenario, wording)))
        except EpituiError as error:
            failures.append(error.message)
            document.append(Paragraph(wording.say("report.failed", problem=error.message)))
    summary = wording.text(model.summary)
    return Report(wording.text(model.title), summary, document, model, failures=failures)


def _demoted(block: Block) -> Block:
    return replace(block, level=block.level + 1) if isinstance(block, Heading) else block


def _model(scenario: Scenario, wording: Wording) -> Document:
    model = scenario.model
    definitions = equations.definitions_section(model, wording)[1:]
    return [
        *equations.equations_section(model, wording),
        *([Heading(wording.say("report.definitions")), *definitions] if definitions else []),
        *equations.assumptions_section(model, wording),
        *equations.warnings_section(model, wording),
    ]


def _values(scenario: Scenario, wording: Wording) -> Document:
    model = scenario.model
    document: Document = []
    if scenario.preset or scenario.changes():
        document.append(
            Paragraph(wording.say("report.scenario", name=scenario_title(scenario, wording)))
        )
    for title, quantities in (
        ("report.parameters", model.parameters),
        ("report.starts", model.compartments),
        ("report.controls", model.controls),
    ):
        if quantities:
            document.append(Heading(wording.say(title)))
            document += _quantities(quantities.values(), scenario, wording)
    return document


def _quantities(quantities: Iterable[Quantity], scenario: Scenario, wording: Wording) -> Document:
    """A table without its empty columns, then the file's notes on the values."""
    model = scenario.model
    rows: list[list[Cell]] = []
    notes: Document = []
    for one in quantities:
        unit = one.unit or (model.unit if one.name in model.compartments else one.unit)
        symbol = wording.symbol(one.name, model)
        rows.append(
            [symbol, wording.text(one.label), scenario.values[one.name], wording.text(unit)]
        )
        if one.note:
            notes.append(Paragraph(f"{symbol}: {wording.text(one.note)}", bullet="•"))
    titles = ("report.symbol", "report.meaning", "report.value", "report.unit")
    used = [i for i in range(len(titles)) if any(row[i] != "" for row in rows)]
    header = [wording.say(titles[i]) for i in used]
    return [Table(header, [[row[i] for i in used] for row in rows], model, digits=10), *notes]


def _analysis(scenario: Scenario, wording: Wording) -> Document:
    analysis = analyze(scenario)
    heading, headline, *rest = analysis_document(analysis, wording, algebra_of(scenario.model))
    if isinstance(headline, Paragraph):  # the screen saves the room of an equals sign
        headline = Paragraph(re.sub(r"^R₀ (?=\d)", "R₀ = ", plain_text(headline.content)))
    return [heading, headline, *rest]


def _simulation(scenario: Scenario, wording: Wording) -> Document:
    model, run = scenario.model, simulate(scenario)
    unit = wording.text(model.time_unit)
    horizon = f"{wording.number(scenario.t_end, 10)} {unit}".strip()
    document: Document = [
        Paragraph(wording.say("report.run", horizon=horizon, work=statistics_line(run, wording))),
        peaks_table(run, wording),
        *note_blocks(run.notes, wording),
    ]
    groups = list(model.groups)[:_MOST_GROUPS]
    grouped = {name for group in groups for name in model.groups[group].members}
    for showing in groups if grouped >= set(model.states) else ["", *groups]:
        caption = wording.say("report.curves", of=showing_label(showing, model, wording))
        document.append(Figure(run_chart(run, wording, Framing(showing)), caption=caption))
    return document


def _sensitivity(scenario: Scenario, wording: Wording) -> Document:
    values = elasticities(scenario)
    document = sensitivity_document(scenario, values, wording)
    largest = {name: values[name] for name in ranked(values)[:_MOST_BARS]}
    if chart := ranking_chart(scenario, largest, wording.say("report.elasticity"), wording):
        document.append(Figure(chart, caption=wording.say("report.elasticities")))
    return document


def _control(scenario: Scenario, wording: Wording) -> Iterator[Block]:
    yield from conditions_document(scenario.model, wording)
    yield Heading(wording.say("report.optimum"))
    optimum = optimize(scenario)
    if not optimum.converged:  # where the search stopped has no place in a thesis
        raise ComputationError(optimum.notes[0].key, **optimum.notes[0].args)
    captions = iter(("report.both_runs", "report.optimal_controls"))
    for block in control_document(optimum, wording):
        if isinstance(block, Figure):
            yield replace(block, caption=wording.say(key) if (key := next(captions, "")) else "")
        elif not isinstance(block, Heading):
            yield block


def _sources(scenario: Scenario, wording: Wording) -> Document:
    document: Document = []
    if citation := scenario.model.citation:
        who = f"{citation.authors} ({citation.year})" if citation.year else citation.authors
        source = wording.text(citation.source)
        fields = (who, citation.title, source[:1].upper() + source[1:])
        text = " ".join(field.rstrip(".") + "." for field in fields if field)
        document.append(Paragraph(wording.say("report.cited", citation=text), LITERAL))
    return [*document, Paragraph(wording.say("report.computed", version=version("epitui")))]
