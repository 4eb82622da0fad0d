"""Pontryagin's conditions for a model, as formulas with a line on why each holds."""

from collections.abc import Mapping

from epitui.control.pontryagin import Conditions, conditions, objective_of
from epitui.model import expression as ex
from epitui.model.expression import Expr
from epitui.model.model import Model
from epitui.present.document import Document, Formula, Heading, Paragraph
from epitui.present.wording import Wording


def conditions_document(model: Model, wording: Wording) -> Document:
    found, objective, say = conditions(model), objective_of(model), wording.say
    ended = objective.terminal is not ex.ZERO
    document: Document = [
        Heading(say("control.problem")),
        Paragraph(say("control.minimise_ended" if ended else "control.minimise")),
        Formula("L", objective.running, model),
        *([Formula(wording.plain("Φ"), objective.terminal, model)] if ended else []),
        Heading(say("control.hamiltonian")),
        Paragraph(say("control.hamiltonian_why")),
        Formula(
            wording.plain("ℋ") if "H" in model.vocabulary.names else "H", found.hamiltonian, model
        ),
        *_definitions(model, found.hamiltonian, wording),
        Heading(say("control.costate_equations")),
        Paragraph(say("control.costate_why")),
    ]
    symbols = {state: wording.symbol(name) for state, name in found.costates.items()}
    for state, rate in found.costate_equations.items():
        document.append(Formula(f"d{symbols[state]}/dt", rate, model))
    document += [
        Heading(say("control.end_conditions")),
        Paragraph(say("control.end_why_ended" if ended else "control.end_why")),
        *(Formula(f"{symbols[x]}(T)", end, model) for x, end in found.end_conditions.items()),
        Heading(say("control.laws")),
        Paragraph(say("control.laws_why")),
    ]
    return document + [block for u in model.controls for block in _law(u, found, model, wording)]


def _definitions(model: Model, expr: Expr, wording: Wording) -> Document:
    used = set(ex.names_in(expr))
    for name, definition in reversed(list(model.definitions.items())):
        if name in used:
            used.update(ex.names_in(definition.expr))
    formulas: Document = [
        Formula(wording.symbol(name, model), definition.expr, model)
        for name, definition in model.definitions.items()
        if name in used
    ]
    return [Paragraph(wording.say("control.where")), *formulas] if formulas else []


def _law(name: str, found: Conditions, model: Model, wording: Wording) -> Document:
    control, symbol, law = model.controls[name], wording.symbol(name, model), found.laws[name]
    bounds = {"name": symbol, "low": control.low, "high": control.high}
    document: Document = [
        Heading(f"{symbol} {wording.text(control.label)}".strip(), level=2),
        Formula(wording.plain("∂H/∂") + symbol, found.slopes[name], model),
    ]
    if law is None:
        key = "control.law_linear" if name in found.linear else "control.law_implicit"
        return [*document, Paragraph(wording.say(key, **bounds))]
    root = wording.symbol("z" if "z" not in model.vocabulary.names else "zeta")
    clamped = wording.say("control.law_clamped", root=root, **bounds)
    return [*document, Formula(root, law, model), Paragraph(" " + clamped, "math")]


def conditions_json(model: Model) -> dict[str, object]:
    """In the syntax of model files, with the model's definitions."""
    found, words = conditions(model), Wording("en", "ascii")

    def written(exprs: Mapping[str, Expr | None]) -> dict[str, str | None]:
        return {name: words.formula(expr) if expr else None for name, expr in exprs.items()}

    return {
        "hamiltonian": words.formula(found.hamiltonian),
        "costate_names": found.costates,
        "costate_equations": written(found.costate_equations),
        "end_conditions": written(found.end_conditions),
        "slopes": written(found.slopes),
        "laws": written(found.laws),
    }
