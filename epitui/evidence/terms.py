"""The terms of the query language, and the arguments that each takes."""

from collections.abc import Mapping
from typing import Literal

from epitui.control.pontryagin import costate_names
from epitui.errors import ComputationError
from epitui.model.expression import Expr, walk
from epitui.model.model import Model

# A `curve` is a query that can be followed along a run; a `variable` is any name that has a value.
Kind = Literal["query", "curve", "compartment", "infected", "control", "quantity", "variable"]

FREE = ("x", "lambda")
DERIVATIVE = ("d", "partial")  # many models have a parameter d
OF_JACOBIAN = ("trace", "determinant", "max_real")
SPECTRAL = ("eigen_re", "eigen_im", "coefficient", "charpoly")
OF_METHOD = (
    *("steps_taken", "steps_rejected", "evaluations"),
    *("error", "breaks_down", "goes_negative", "breakdown_time"),
)
OF_STRATEGY = ("cost", "averted", "icer", "dominated", "sweeps")
OF_OBJECTIVE = ("J", "running_cost", "hamiltonian", *OF_STRATEGY)
NAMES = ("R0", "endemic_count", "t_end", "steps", "tol", *OF_JACOBIAN, *OF_METHOD, *OF_OBJECTIVE)

SIGNATURES: Mapping[str, tuple[Kind, ...]] = {
    **dict.fromkeys(("dfe", "endemic", "final", "optimal"), ("query",)),
    **dict.fromkeys(("nth_endemic", "at"), ("query", "query")),
    **dict.fromkeys(("rate", "costate_rate", "error_in"), ("compartment",)),
    **dict.fromkeys(DERIVATIVE, ("query", "variable")),
    "jacobian": ("compartment", "compartment"),
    **dict.fromkeys(SPECTRAL, ("query",)),
    "new_infections": ("infected",),
    **dict.fromkeys(("matrix_F", "matrix_V", "matrix_K"), ("infected", "infected")),
    **dict.fromkeys(("threshold", "elasticity"), ("quantity",)),
    "root": ("query", "variable", "query", "query"),
    **dict.fromkeys(("peak", "peak_time", "trough", "trough_time", "integral"), ("curve",)),
    **dict.fromkeys(("crest", "crest_time", "crossing"), ("curve", "query")),
    **dict.fromkeys(("peak_between", "peak_time_between"), ("curve", "query", "query")),
    **dict.fromkeys(("control_law", "leaves_bound"), ("control",)),
}
# These take any number of arguments.
OPEN_ENDED = ("given", "using")
NEED_OBJECTIVE = (*OF_OBJECTIVE, "optimal", "using", "costate_rate", "control_law", "leaves_bound")
# Results that change with the state, but are not algebra, so that no curve can be made of them.
POINTWISE = (*OF_JACOBIAN, *SPECTRAL, "given", "root")


class Absent(ComputationError):
    """What was asked for does not exist at these values; nothing has failed."""


def costates(model: Model) -> dict[str, str]:
    """The name of each compartment's costate, in a model that has an objective."""
    return costate_names(model) if model.objective else {}


def term_of(node: Expr, model: Model) -> str | None:
    """The term that a node stands for, if it is one."""
    if node.op == "call":
        return node.name if node.name in SIGNATURES or node.name in OPEN_ENDED else None
    is_term = node.op == "name" and node.name in NAMES and node.name not in model.vocabulary.names
    return node.name if is_term else None


def is_plain(expr: Expr, model: Model) -> bool:
    return not any(term_of(node, model) for node in walk([expr]))


def arguments(call: Expr) -> list[Expr]:
    """The parser nests an open-ended call from the left, f(a, b, c) as f(f(a, b), c)."""
    if call.name not in OPEN_ENDED:
        return list(call.args)
    node, rest = call, []
    while node.op == "call" and node.name == call.name:
        rest.append(node.args[1])
        node = node.args[0]
    return [node, *reversed(rest)]
