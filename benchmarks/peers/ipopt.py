"""A scenario's control problem given to CasADi and IPOPT, set up as an expert would."""

import math
from functools import reduce

import casadi
import numpy as np

from epitui.model import expression as ex

_OPERATIONS = {
    "pi": lambda: math.pi,
    "add": lambda *terms: sum(terms),
    "neg": lambda x: -x,
    "mul": lambda *factors: reduce(lambda a, b: a * b, factors),
    "div": lambda top, bottom: top / bottom,
    "pow": lambda base, exponent: base**exponent,
    "abs": casadi.fabs,
    "min": casadi.fmin,
    "max": casadi.fmax,
}


def _translated(exprs, symbols, time):
    def translate(node, args):
        if node.op in ("number", "name", "time"):
            return {"number": node.value, "time": time}.get(node.op, symbols.get(node.name))
        key = node.name or node.op
        return (_OPERATIONS.get(key) or getattr(casadi, key))(*args)

    return casadi.vertcat(*map(casadi.SX, ex.fold(exprs, translate)))


class Peer:
    """Direct multiple shooting on equal RK4 steps, with the controls straight between them.

    It has scalar expression graphs, exact sparse Hessians and a feasible first guess. The model's
    parameters stay symbolic, so that `solve` can answer an edit without building anything.
    """

    def __init__(self, scenario, steps, tolerance=1e-6):
        model, self.steps = scenario.model, steps
        names = (model.states, model.controls, model.parameters)
        x, u, p = (casadi.SX.sym("v", len(group)) for group in names)
        t, u_next, h = casadi.SX.sym("t"), casadi.SX.sym("w", u.numel()), scenario.t_end / steps
        flat = [name for group in names for name in group]
        symbols = dict(zip(flat, casadi.vertsplit(casadi.vertcat(x, u, p)), strict=True))
        rates = _translated([*model.rates, model.inline(model.objective.running)], symbols, t)
        terminal = _translated([model.inline(model.objective.terminal)], symbols, scenario.t_end)
        f = casadi.Function("f", [t, x, u, p], [rates])
        k1 = f(t, x, u, p)
        k2 = f(t + h / 2, x + h / 2 * k1[:-1], (u + u_next) / 2, p)
        k3 = f(t + h / 2, x + h / 2 * k2[:-1], (u + u_next) / 2, p)
        change = h / 6 * (k1 + 2 * k2 + 2 * k3 + f(t + h, x + h * k3[:-1], u_next, p))
        step = casadi.Function("step", [x, t, u, u_next, p], [x + change[:-1], change[-1]])
        self._times = h * np.arange(steps)[None]
        self._simulate = step.mapaccum(steps)
        xs, us = casadi.SX.sym("x", x.numel(), steps + 1), casadi.SX.sym("u", u.numel(), steps + 1)
        ends, spent = step.map(steps)(xs[:, :-1], self._times, us[:, :-1], us[:, 1:], p)
        program = {
            "x": casadi.vec(casadi.vertcat(xs, us)),
            "f": casadi.sum2(spent) + casadi.substitute(terminal, x, xs[:, -1]),
            "g": casadi.vec(ends - xs[:, 1:]),
            "p": p,
        }
        ipopt = {"print_level": 0, "sb": "yes", "tol": tolerance, "mu_strategy": "adaptive"}
        options = {"print_time": False, "show_eval_warnings": False, "ipopt": ipopt}
        self._solver = casadi.nlpsol("peer", "ipopt", program, options)

    def solve(self, scenario, share=0.5):
        """J, from a first guess with each control at `share` of its range. NaN if IPOPT fails."""
        model, start = scenario.model, np.array(scenario.start)
        p = [scenario.values[name] for name in model.parameters]
        low, high = np.array([(u.low, u.high) for u in model.controls.values()]).T
        level = low + share * (high - low)
        path = np.vstack([start, self._simulate(start, self._times, level, level, p)[0].full().T])
        guess = np.hstack([path, np.tile(level, (len(path), 1))])
        lower, upper = np.full_like(guess, -np.inf), np.full_like(guess, np.inf)
        lower[:, len(start) :], upper[:, len(start) :] = low, high
        lower[0, : len(start)] = upper[0, : len(start)] = start
        bounds = {"lbx": lower.ravel(), "ubx": upper.ravel(), "lbg": 0, "ubg": 0}
        result = self._solver(x0=guess.ravel(), p=p, **bounds)
        return float(result["f"]) if self._solver.stats()["success"] else math.nan
