"""An analysis as JSON. Keys and enum values are the same in every language."""

from dataclasses import asdict
from typing import TYPE_CHECKING

from epitui.analysis.infections import new_infections
from epitui.present.wording import Wording

if TYPE_CHECKING:
    from epitui.analysis.analyze import Analysis, Equilibrium

# Formulas in JSON are written as in a model file.
MACHINE = Wording("en", "ascii")


def equilibrium_json(point: "Equilibrium") -> dict[str, object]:
    return {
        "kind": point.kind,
        "state": point.state,
        "eigenvalues": [[value.real, value.imag] for value in point.eigenvalues],
        "stability": point.stability,
        "shape": point.shape,
        "isolated": point.isolated,
    }


def analysis_json(analysis: "Analysis", wording: Wording) -> dict[str, object]:
    notes = [*analysis.scenario.broken_assumptions(), *analysis.notes]
    return {
        "r0": analysis.r0,
        "equilibria": [equilibrium_json(point) | _working(point) for point in analysis.equilibria],
        "notes": [wording.message(note) for note in notes],
        "compartments": analysis.scenario.model.states,
        "next_generation": _next_generation(analysis),
        "conserved": [
            {"total": MACHINE.formula(law.total), "value": law.value} for law in analysis.conserved
        ],
        "without_counters": without_counters_json(analysis),
    }


def without_counters_json(analysis: "Analysis") -> list[dict[str, object]] | None:
    rest = analysis.without_counters
    return [equilibrium_json(point) for point in rest.equilibria] if rest else None


def _working(point: "Equilibrium") -> dict[str, object]:
    table = point.routh
    return {
        "residual": point.residual,
        "jacobian": point.jacobian,
        "polynomial": point.polynomial,
        "routh": table and asdict(table) | {"sign_changes": table.sign_changes},
    }


def _next_generation(analysis: "Analysis") -> dict[str, object] | None:
    generation, model = analysis.next_generation, analysis.scenario.model
    if generation is None:
        return None
    return {
        "infected": generation.infected,
        "new_infections": {name: MACHINE.formula(e) for name, e in new_infections(model).items()},
        "inferred": not model.new_infections,
        "disease_free": generation.disease_free,
        "origin": generation.origin,
        "F": generation.F,
        "V": generation.V,
        "K": generation.K,
    }
