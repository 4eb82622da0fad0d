"""The necessary conditions of Pontryagin's principle, derived from the model file.

Lenhart and Workman, Optimal Control Applied to Biological Models, chapters 1, 8 and 12.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, count

from epitui.control.tidy import tidy
from epitui.errors import InputError
from epitui.model import expression as ex
from epitui.model.calculus import derivative, jacobian
from epitui.model.expression import Expr
from epitui.model.model import Model, Objective


@dataclass(frozen=True)
class Conditions:
    """Expressions keep the model's definitions, for display; `model.inline` removes them.

    `costates`, `costate_equations` and `end_conditions` are keyed by compartment, and the rest by
    control.
    """

    hamiltonian: Expr
    costates: Mapping[str, str]  # the name of each compartment's costate
    costate_equations: Mapping[str, Expr]  # dλ/dt = −∂H/∂x
    end_conditions: Mapping[str, Expr]  # λ(T) = ∂(terminal cost)/∂x
    slopes: Mapping[str, Expr]  # ∂H/∂u
    laws: Mapping[str, Expr | None]  # the root of ∂H/∂u before clamping, if H is quadratic in u
    linear: frozenset[str]  # the controls in which H is linear, so that ∂H/∂u switches them


def objective_of(model: Model) -> Objective:
    """Raises InputError unless the model states a control problem."""
    if not model.controls:
        raise InputError("control.no_controls", model=model.id)
    if model.objective is None:
        raise InputError("control.no_objective", model=model.id)
    for name in ex.names_in(model.inline(model.objective.terminal)):
        if name in model.controls:
            error = InputError("control.terminal_uses_control", name=name)
            error.message.at(model.place("objective", "terminal"))
            raise error
    return model.objective


def watched_compartment(model: Model) -> str:
    """The one to chart first: the first that J counts, preferring an infected one."""
    objective = model.objective or Objective(ex.ZERO)
    counted = ex.names_in(model.inline(objective.running), model.inline(objective.terminal))
    infected = [name for name in counted if name in model.infected]
    candidates = (*infected, *counted, *model.infected, *model.states)
    return next(name for name in candidates if name in model.compartments)


def costate_names(model: Model) -> dict[str, str]:
    """`lambda_S` for S, or another letter where the model already uses such a name."""
    stems = chain(("lambda", "psi"), (f"lambda{number}" for number in count(1)))
    stem = next(
        stem
        for stem in stems
        if not any(model.vocabulary.find(f"{stem}_{state}") for state in model.states)
    )
    return {state: f"{stem}_{state}" for state in model.states}


def hamiltonian(model: Model) -> Expr:
    costates = costate_names(model)
    terms = (ex.mul(ex.name(costates[state]), rate) for state, rate in model.equations.items())
    return ex.add(objective_of(model).running, *terms)


@lru_cache(maxsize=16)
def conditions(model: Model) -> Conditions:
    energy = hamiltonian(model)
    through = _slopes_of_definitions(model)
    slopes = _total_slopes(energy, model, through)
    ends = _total_slopes(objective_of(model).terminal, model, through)
    curvatures = {
        name: tidy(derivative(model.inline(slopes[name]), name)) for name in model.controls
    }
    return Conditions(
        hamiltonian=energy,
        costates=costate_names(model),
        costate_equations={state: tidy(ex.neg(slopes[state])) for state in model.states},
        end_conditions={state: ends[state] for state in model.states},
        slopes={name: slopes[name] for name in model.controls},
        laws={name: _law(name, slopes[name], curvatures[name], model) for name in model.controls},
        linear=frozenset(name for name in model.controls if curvatures[name] is ex.ZERO),
    )


def _total_slopes(
    expr: Expr, model: Model, through: Mapping[str, Mapping[str, Expr]]
) -> dict[str, Expr]:
    """The derivative by each compartment and control, by the chain rule through definitions."""
    variables = [*model.states, *model.controls]
    used = [name for name in ex.names_in(expr) if name in model.definitions]
    partial = dict(zip(variables + used, jacobian([expr], variables + used)[0], strict=True))
    outer = {name: tidy(partial[name]) for name in used}
    return {
        variable: tidy(
            ex.add(partial[variable], *(ex.mul(outer[d], through[d][variable]) for d in used))
        )
        for variable in variables
    }


def _slopes_of_definitions(model: Model) -> dict[str, dict[str, Expr]]:
    through: dict[str, dict[str, Expr]] = {}
    for name, definition in model.definitions.items():
        if definition.expr.op != "div":
            through[name] = _total_slopes(definition.expr, model, through)
            continue
        # The quotient rule is shorter with the quotient's own name: (a/b)′ = (a′ − (a/b)·b′)/b.
        top, bottom = (_total_slopes(part, model, through) for part in definition.expr.args)
        through[name] = {
            x: ex.div(ex.sub(top[x], ex.mul(ex.name(name), bottom[x])), definition.expr.args[1])
            for x in top
        }
    return through


def _law(control: str, slope: Expr, curvature: Expr, model: Model) -> Expr | None:
    if curvature is ex.ZERO or control in ex.names_in(curvature):
        return None
    definitions = (ex.name(name) for name in ex.names_in(slope) if name in model.definitions)
    if any(control in ex.names_in(model.inline(definition)) for definition in definitions):
        slope = model.inline(slope)
    drive = tidy(ex.neg(ex.substitute(slope, {control: ex.ZERO})), factor=True)
    return tidy(ex.div(drive, derivative(slope, control)))
