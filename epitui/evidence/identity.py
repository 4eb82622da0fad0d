"""Identities tested at seeded random points: unequal formulas differ almost everywhere."""

import math
import random
import time
from collections.abc import Iterable, Iterator

from epitui.evidence import terms
from epitui.evidence.precise import Estimate, estimate, same
from epitui.model import expression as ex
from epitui.model.expression import Expr
from epitui.model.model import Quantity
from epitui.model.scenario import Scenario
from epitui.work import checkpoint

_SECONDS = 2


def always(verdicts: Iterable[bool | None], wanted: int, needed: int) -> bool | None:
    """False at the first counterexample; None if fewer than `needed` points could be judged."""
    passed = 0
    for verdict in verdicts:
        checkpoint()
        if verdict is False:
            return False
        passed += verdict is True
        if passed == wanted:
            break
    return True if passed >= needed else None


def equivalent(a: Expr, b: Expr) -> bool:
    """Whether two expressions are equal for all positive values at which both are defined."""
    return a is b or bool(always(_trials(a, b), wanted=48, needed=6))


def _trials(a: Expr, b: Expr) -> Iterator[bool | None]:
    leaves = [ex.TIME, *map(ex.name, sorted(ex.names_in(a, b)))]
    rng = random.Random(0)
    deadline = time.thread_time() + _SECONDS
    for trial in range(300):
        if time.thread_time() > deadline:
            return
        # The wide ranges reach both sides of a min, max or abs; the narrow keep 1 - p positive.
        low, high = ((0.1, 1), (0.2, 5), (0.01, 100), (1e-6, 1e6))[trial % 4]
        values = {leaf: Estimate.of(_spread(rng, low, high)) for leaf in leaves}
        left, right = estimate(a, values), estimate(b, values)
        yield None if left is None or right is None else same(left, right, 1e-40)


def random_values(scenario: Scenario, trial: int) -> dict[str, float]:
    """Every parameter, start, control, costate and free variable; the same for the same trial."""
    rng = random.Random(trial)
    model = scenario.model
    values = {}
    for name, quantity in model.quantities.items():
        near = 0.0 if trial % 2 == 0 or name in model.controls else scenario.values[name]
        values[name] = _within(rng, quantity, near)
    free = dict.fromkeys(terms.FREE, rng.uniform(-2, 2))
    free |= {name: rng.uniform(-2, 2) for name in terms.costates(model).values()}
    return free | values


def _within(rng: random.Random, quantity: Quantity, near: float) -> float:
    for _ in range(20):
        value = near * _spread(rng, 1 / 3, 3) if near else _spread(rng, 0.05, 3)
        if quantity.low <= value <= quantity.high:
            return value
    if math.isinf(quantity.high):
        return quantity.low + abs(value)
    if math.isinf(quantity.low):
        return quantity.high - abs(value)
    return rng.uniform(quantity.low, quantity.high)


def _spread(rng: random.Random, low: float, high: float) -> float:
    return math.exp(rng.uniform(math.log(low), math.log(high)))
