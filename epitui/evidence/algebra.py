"""The terms that are algebra, written out in a model's own names."""

from functools import lru_cache

from epitui.analysis.infections import new_infections
from epitui.control.pontryagin import conditions, hamiltonian, objective_of
from epitui.evidence import terms
from epitui.model import expression as ex
from epitui.model.calculus import derivative
from epitui.model.expression import Expr
from epitui.model.model import Model


@lru_cache(maxsize=512)
def written_out(query: Expr, model: Model) -> Expr:
    """With no definitions left, and only those terms that must be computed."""

    def rewrite(node: Expr, args: list[Expr]) -> Expr:
        term = terms.term_of(node, model)
        meaning = _meaning(term, args, model) if term else None
        return model.inline(meaning) if meaning else ex.rebuild(node, args)

    return ex.fold([model.inline(query)], rewrite)[0]


def _meaning(term: str, args: list[Expr], model: Model) -> Expr | None:
    names = [arg.name for arg in args]
    match term:
        case "rate":
            return model.equations[names[0]]
        case "jacobian":
            return model.jacobian[model.states.index(names[0])][model.states.index(names[1])]
        case "d" | "partial" if terms.is_plain(args[0], model):
            return derivative(args[0], names[1])
        case "new_infections":
            return new_infections(model).get(names[0], ex.ZERO)
        case "running_cost":
            return objective_of(model).running
        case "hamiltonian":
            return hamiltonian(model)
        case "costate_rate":
            return conditions(model).costate_equations[names[0]]
        case "control_law":
            law = conditions(model).laws[names[0]]
            if law is None:
                raise terms.Absent("query.no_law", name=names[0])
            return law
    return None
