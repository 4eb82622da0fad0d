"""Kinds of model from the literature, each with its R0 and endemic points worked out by hand.

A solution takes the values and gives R0, a compartment, and its value at each endemic point.
"""

import math
import random
from pathlib import Path
from types import SimpleNamespace

from numpy.polynomial import Polynomial

from tests.support import scenario

FOLDER = Path(__file__).parent.parent / "models"
X = Polynomial([0, 1])
SHARES = {"p", "q", "sigma"}


def literature(name, **values):
    return scenario(FOLDER / f"{name}.toml", **values)


def randomised(name, seed, spread=1.0):
    """Every parameter times a factor of up to 10^spread either way; shares stay below 1."""
    base, draw = literature(name), random.Random(f"{name} {seed}")
    values = {
        n: base.values[n] * 10 ** draw.uniform(-spread, spread) for n in base.model.parameters
    }
    values |= {n: draw.uniform(0.01, 0.5) for n in SHARES & values.keys() if base.values[n] < 1}
    if "loss" in values:
        values["loss"] += values["growth"]
    return base.with_values(values)


def solved(name, case):
    return SOLUTIONS[name](SimpleNamespace(**case.values))


def positive_roots(polynomial, below=math.inf):
    slope = polynomial.deriv()
    roots = [root.real for root in polynomial.roots() if root.imag == 0]
    for _ in range(3):
        roots = [root - polynomial(root) / slope(root) for root in roots]
    return sorted(root for root in roots if 0 < root < below)


def if_above(r0, value):
    return [value] if r0 > 1 else []


def host_vector(v):
    host = v.sigma_h / ((v.sigma_h + v.mu_h) * (v.gamma + v.mu_h))
    vector = v.sigma_v / ((v.sigma_v + v.mu_v) * v.mu_v)
    n = v.A_h / v.mu_h
    square = v.a**2 * v.b * v.c * host * vector * v.A_v / v.mu_v / n
    infected = (square - 1) / (square / (host * v.A_h) + v.a * v.c / (n * v.mu_v))
    return math.sqrt(square), "I_h", if_above(square, infected)


def ross_macdonald(v):
    square = v.m * v.a**2 * v.b * v.c / (v.r * v.mu)
    return math.sqrt(square), "x", if_above(square, (square - 1) / (square + v.a * v.c / v.mu))


def staged(v):
    first = 1 / (v.k1 + v.mu)
    second = first * v.k1 / (v.k2 + v.mu)
    third = second * v.k2 / (v.d + v.mu)
    r0 = v.beta1 * first + v.beta2 * second + v.beta3 * third
    force = (r0 - 1) / (first + second + third)
    return r0, "I1", if_above(r0, first * v.A * force / (force + v.mu))


def treatment(v):
    exits = (v.d + v.nu + v.r1) * (v.d + v.r2) - v.nu * v.p * v.r2
    treated = v.r1 * (v.d + v.r2) / v.nu + (1 - v.p) * v.r2
    first, second = v.d + v.beta1 * X, v.d + v.beta2 * X  # X is I/N
    balance = v.beta1 * v.d * second + v.beta2 * treated * X * first - exits / v.nu * first * second
    return v.beta1 * v.nu / exits, "I", [x * v.A / v.d for x in positive_roots(balance, 1)]


def relapse(v):
    r0 = v.beta * (v.delta + v.mu) / (v.mu * (v.gamma + v.delta + v.mu))
    return r0, "I", if_above(r0, v.mu * (r0 - 1) / v.beta)


def leaky_vaccine(v):
    r0 = v.beta * (v.theta + v.sigma * v.phi) / (v.gamma * (v.theta + v.phi))
    leaving = v.sigma * v.beta * X + v.theta  # X is I/N
    balance = v.beta * (1 - X) * (leaving + v.sigma * v.phi) - v.gamma * (leaving + v.phi)
    return r0, "I", [x * (v.S + v.V + v.I) for x in positive_roots(balance, 1)]


def vertical(v):
    infectious = v.epsilon / ((v.epsilon + v.b) * (v.gamma + v.b))
    births = v.p * v.b / (v.epsilon + v.b) + v.q * v.b * infectious
    r0 = v.beta * infectious + births
    return r0, "S", if_above(r0, (1 - births) / (v.beta * infectious))


def reinfection(v):
    force = v.beta * X  # X is I/N
    progress, s, t = v.p * force + v.k, force + v.mu, v.sigma * force + v.mu
    gains = v.beta * progress * (v.mu * t + v.sigma * v.r * X * s)
    balance = gains - (progress + v.mu) * (v.mu + v.r) * s * t
    r0 = v.beta * v.k / ((v.mu + v.k) * (v.mu + v.r))
    return r0, "I", [x * v.A / v.mu for x in positive_roots(balance, 1)]


def superinfection(v):
    r1, r2 = v.beta1 / (v.b + v.gamma1), v.beta2 / (v.b + v.gamma2)
    s = (v.nu + v.gamma2 - v.gamma1) / (v.nu + v.beta2 - v.beta1)
    both = [s] if 1 / r2 < s < 1 / r1 else []
    return max(r1, r2), "S", sorted(if_above(r1, 1 / r1) + if_above(r2, 1 / r2) + both)


def reservoir(v):
    shed = v.xi / (v.loss - v.growth)
    water = v.K + shed * X
    balance = (v.H - (v.r + v.n) / v.n * X) * (v.a * shed + v.beta * water) - (v.r + v.n) * water
    r0 = v.H * (v.beta + v.a * shed / v.K) / (v.r + v.n)
    return r0, "I", positive_roots(balance)


def logistic(v):
    s = (v.gamma + v.mu) * (1 + v.alpha * X) / v.beta
    balance = v.r * s * (1 - s / v.K) - (v.gamma + v.mu) * X
    return v.beta * v.K / (v.gamma + v.mu), "I", positive_roots(balance)


def closed_sirs(v):
    r0 = v.beta * (v.S + v.I + v.R) / v.gamma
    endemic = if_above(r0, v.gamma / v.beta * (r0 - 1) / (1 + v.gamma / v.omega))
    return v.beta * (v.S + v.R) / v.gamma, "I", endemic  # R0 leaves out those infected at first


def saturated_treatment(v):
    crowd = 1 + v.k * X
    balance = v.beta * v.A * crowd - (v.d + v.beta * X) * ((v.d + v.gamma) * crowd + v.r)
    return v.beta * v.A / (v.d * (v.d + v.gamma + v.r)), "I", positive_roots(balance)


def within_host(v):
    r0 = v.beta * v.s * v.p / (v.delta * (v.c * v.d + v.beta * v.s))
    return r0, "T", if_above(r0, v.c * v.delta / (v.beta * (v.p - v.delta)))


def two_groups(v):
    n1, n2, out = v.A1 / v.mu, v.A2 / v.mu, v.gamma + v.mu
    a, b, q = v.b11 * n1 / out, v.b22 * n2 / out, v.b12 * v.b21 * n1 * n2 / out**2
    r0 = (a + b + math.sqrt((a - b) ** 2 + 4 * q)) / 2
    first, second = n1, n2
    for _ in range(20000 if r0 > 1 else 0):  # a monotone map, so it falls to its fixed point
        f1, f2 = v.b11 * first + v.b12 * second, v.b21 * first + v.b22 * second
        first, second = v.A1 * f1 / (f1 + v.mu) / out, v.A2 * f2 / (f2 + v.mu) / out
    return r0, "I1", if_above(r0, first)


SOLUTIONS = {
    solution.__name__.replace("_", "-"): solution
    for solution in (
        *(host_vector, ross_macdonald, staged, treatment, relapse, leaky_vaccine, vertical),
        *(reinfection, superinfection, reservoir, logistic, closed_sirs, saturated_treatment),
        *(within_host, two_groups),
    )
}


def written(infected, starts, parameters, equations, definitions=""):
    """A scenario from sections whose entries are written "name = value; name = value"."""

    def section(title, entries):
        pairs = [entry.split("=") for entry in entries.split(";") if entry]
        return f"[{title}]\n" + "".join(f'{n.strip()} = "{v.strip()}"\n' for n, v in pairs)

    return scenario(
        'format = 1\ntitle = "Test"\nt_end = 100\n'
        + (f"infected = {infected.split()}\n" if infected else "")
        + section("compartments", starts)
        + section("parameters", parameters)
        + section("definitions", definitions)
        + section("equations", equations)
    )
