"""A scenario as SBML, with a rate rule for each compartment, for libRoadRunner."""

from epitui.model.expression import Expr, fold
from epitui.model.scenario import Scenario

_TAGS = {"add": "plus", "neg": "minus", "mul": "times", "div": "divide", "pow": "power"}
_TAGS |= {"log": "ln", "sqrt": "root"}
_TIME = '<csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/time">t</csymbol>'


def sbml(scenario: Scenario) -> tuple[str, list[str]]:
    """The document, and the ids of the compartments in order."""
    ids = {name: f"v{index}" for index, name in enumerate(scenario.values)}
    states = scenario.model.states

    def mathml(node: Expr, args: list[str]) -> str:
        if node.op == "number":
            return f"<cn>{node.value!r}</cn>"
        if node.op == "name":
            return f"<ci>{ids[node.name]}</ci>"
        if not args:
            return _TIME if node.op == "time" else "<pi/>"
        operation = node.name or node.op
        return f"<apply><{_TAGS.get(operation, operation)}/>{''.join(args)}</apply>"

    values = "".join(
        f'<parameter id="{ids[name]}" value="{value!r}" '
        f'constant="{"false" if name in states else "true"}"/>'
        for name, value in scenario.values.items()
    )
    rules = "".join(
        f'<rateRule variable="{ids[name]}">'
        f'<math xmlns="http://www.w3.org/1998/Math/MathML">{rate}</math></rateRule>'
        for name, rate in zip(states, fold(scenario.model.rates, mathml), strict=True)
    )
    document = (
        '<?xml version="1.0" encoding="UTF-8"?>'
        '<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">'
        f'<model id="m"><listOfParameters>{values}</listOfParameters>'
        f"<listOfRules>{rules}</listOfRules></model></sbml>"
    )
    return document, [ids[name] for name in states]
