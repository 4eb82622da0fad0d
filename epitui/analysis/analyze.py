"""R0, the equilibria and their stability, with notes on whatever is unusual."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from epitui.analysis.counters import counters, without_counters
from epitui.analysis.disease_free import healthy_part, settled_state
from epitui.analysis.equilibria import Equilibrium, Search
from epitui.analysis.infections import infected_compartments
from epitui.analysis.reproduction import (
    THRESHOLD_WIDTH,
    NextGeneration,
    r0_of,
    require_next_generation,
)
from epitui.analysis.system import System, weighted_sum
from epitui.errors import ComputationError, Message
from epitui.model.expression import Expr
from epitui.model.scenario import Scenario

__all__ = ["Analysis", "Conserved", "Equilibrium", "analyze"]

Outlook = Literal[
    "persists",
    "outbreak",
    "unsettled",
    "threshold",
    "bistable",
    "persists_anyway",
    "dies_out",
    "no_outbreak",
    "unstable",
]


@dataclass(frozen=True)
class Conserved:
    """A sum of compartments that never changes, and its value at the start."""

    total: Expr
    value: float


@dataclass(frozen=True)
class Analysis:
    scenario: Scenario
    r0: float | None
    equilibria: tuple[Equilibrium, ...]
    notes: tuple[Message, ...]
    next_generation: NextGeneration | None = None
    conserved: tuple[Conserved, ...] = ()
    why_no_r0: Message | None = None  # also among the notes
    searched: bool = True  # False when equilibria could not be looked for at all
    finished: bool = True  # False when the search was cut short
    without_counters: "Analysis | None" = None  # where counters hide how the others settle

    @property
    def at_threshold(self) -> bool:
        return self.r0 is not None and abs(self.r0 - 1) <= THRESHOLD_WIDTH

    @property
    def everyone_is_infected(self) -> bool:
        """Whether the model counts only the infected, as Ross-Macdonald's does."""
        return len(self.scenario.model.infected) == len(self.scenario.model.states)

    @property
    def outlook(self) -> Outlook | None:
        """What R0 and the equilibria say together: R0 alone can mislead."""
        if self.r0 is None:
            return None
        if self.without_counters:
            return self.without_counters.outlook
        endemic = [point for point in self.equilibria if point.kind == "endemic"]
        lasting = any(point.stability == "stable" for point in endemic)
        if self.at_threshold:
            return "bistable" if lasting else "threshold"
        if self.r0 > 1:
            if lasting or not (endemic and self.finished):
                return "persists" if lasting else "outbreak"
            return "unsettled" if all(p.stability == "unstable" for p in endemic) else "persists"
        if lasting:
            # A closed population's R0 leaves out those infected at the start, who may tip it over.
            repels = all(p.stability == "unstable" for p in self.equilibria if p not in endemic)
            return "persists_anyway" if repels and self.conserved else "bistable"
        if self.equilibria and all(point.stability == "unstable" for point in self.equilibria):
            return "unstable"
        return "no_outbreak" if endemic or not (self.equilibria and self.finished) else "dies_out"


def analyze(scenario: Scenario) -> Analysis:
    """Never fails for a valid scenario: what cannot be given is explained in the notes."""
    generation, why_not = None, None
    try:
        generation = require_next_generation(scenario)
    except ComputationError as error:
        why_not = error.message
    notes = _r0_notes(scenario, generation) if generation else [why_not] if why_not else []
    r0 = generation.r0 if generation else None
    analysis = Analysis(scenario, r0, (), tuple(notes), generation, (), why_not, searched=False)
    if scenario.model.uses_time:
        return analysis
    try:
        with np.errstate(all="ignore"):
            return _with_the_rest(_with_equilibria(analysis, System(scenario)))
    except ComputationError as error:
        others = [note for note in notes if note.key != error.message.key]
        return replace(analysis, notes=(*others, error.message))


def _with_equilibria(analysis: Analysis, system: System) -> Analysis:
    search = Search(system, analysis.next_generation)
    equilibria = search.run()
    conserved = [
        Conserved(weighted_sum(weights, system.model.states), float(weights @ system.start))
        for weights in (system.laws if equilibria else ())
    ]
    notes = list(analysis.notes)
    if any(point.isolated for point in equilibria):
        notes += [Message("analysis.conserved", total=c.total, value=c.value) for c in conserved]
    if not search.finished:
        notes.append(Message("analysis.cut_short"))
    elif not equilibria and not search.notes:
        notes.append(Message("analysis.no_equilibrium"))
    notes += [*_equilibrium_notes(system, equilibria), *search.notes]
    return replace(
        analysis,
        equilibria=equilibria,
        notes=tuple(notes),
        conserved=tuple(conserved),
        finished=search.finished,
        searched=search.finished or bool(equilibria),
    )


def _with_the_rest(analysis: Analysis) -> Analysis:
    """A counter rises for as long as anyone is ill, and so hides every endemic equilibrium."""
    scenario, generation = without_counters(analysis.scenario), analysis.next_generation
    if scenario is None or not analysis.finished or (generation and generation.origin == "many"):
        return analysis
    if any(point.kind == "endemic" for point in analysis.equilibria):
        return analysis
    if settled_state(scenario, np.array(scenario.start))[1] == "many":
        return analysis  # as in SIR without births, where R counts but nothing is hidden
    rest = analyze(scenario)
    settles = any(point.isolated and any(point.state.values()) for point in rest.equilibria)
    if not settles or not np.isclose(rest.r0 or 0, analysis.r0 or 0):
        return analysis
    note = Message("analysis.counters", names=counters(analysis.scenario.model))
    return replace(analysis, notes=(*analysis.notes, note), without_counters=rest)


def _r0_notes(scenario: Scenario, generation: NextGeneration) -> list[Message]:
    notes = []
    if added := infected_compartments(scenario.model)[len(scenario.model.infected) :]:
        notes.append(Message("analysis.also_infected", names=added))
    if generation.origin != "equilibrium":
        notes.append(Message(f"analysis.origin_{generation.origin}"))
    whole = _r0_of_whole_total(scenario) if generation.origin == "conserved" else None
    if whole is not None and not math.isclose(whole, generation.r0):
        notes.append(Message("analysis.whole_total", r0=whole))
    if generation.F.min() < 0:
        notes.append(Message("analysis.negative_f"))
    return notes


def _r0_of_whole_total(scenario: Scenario) -> float | None:
    """As textbooks give it for a closed population: with those infected at the start counted."""
    state, _ = settled_state(scenario, np.array(scenario.start))
    if state is None:
        return None
    start = dict(zip(scenario.model.states, state.tolist(), strict=True))
    return r0_of(replace(scenario, values={**scenario.values, **start}))


def _equilibrium_notes(system: System, equilibria: tuple[Equilibrium, ...]) -> list[Message]:
    if not equilibria:
        return []
    notes = []
    if not all(point.isolated for point in equilibria):
        notes.append(Message("analysis.line"))
    part = healthy_part(system.model)
    empty = np.zeros(system.size)
    if not part.is_linear and np.isnan(system.residual(empty)):
        notes.append(Message("analysis.undefined_when_empty"))
    return notes
