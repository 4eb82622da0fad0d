"""Small models whose thresholds and bifurcations are known in closed form."""

import numpy as np

# SIS with an imperfect vaccine, which has a backward bifurcation.
VACCINE = """
format = 1
title = "SIS with vaccination"
t_end = 200
infected = ["I"]
[compartments]
S = 0.9
I = 0.1
V = 0
[parameters]
beta = { value = 5, min = 0 }
gamma = { value = 1, min = 0 }
mu = { value = 0.01, min = 0 }
phi = { value = 0.5, min = 0 }
theta = { value = 0.02, min = 0 }
sigma = { value = 0.1, min = 0, max = 1 }
[equations]
S = "mu - beta*S*I - (mu + phi)*S + gamma*I + theta*V"
I = "beta*S*I + sigma*beta*V*I - (mu + gamma)*I"
V = "phi*S - sigma*beta*V*I - (mu + theta)*V"
"""
VACCINE_THRESHOLD = 1.01 * 0.53 / 0.08


def vaccine_quadratic(beta):
    """Of the endemic I: β(1 − I)(σβI + μ + θ + σφ) = (μ + γ)(σβI + μ + θ + φ)."""
    left = beta * np.polymul([-1, 1], [0.1 * beta, 0.08])
    return np.polysub(left, 1.01 * np.array([0.1 * beta, 0.53]))


# Its one equilibrium loses stability at b = 1 + a².
BRUSSELATOR = """
format = 1
title = "Brusselator"
t_end = 30
[compartments]
X = 1
Y = 1
[parameters]
a = 1.2
b = 2
[equations]
X = "a - (b + 1)*X + X^2*Y"
Y = "b*X - X^2*Y"
"""


def with_r0(r0, parameters="a = 1\nb = 1"):
    """An SIS model whose R0 is the expression given."""
    return f"""
format = 1
title = "SIS"
t_end = 10
infected = ["I"]
[compartments]
S = 0.9
I = 0.1
[parameters]
{parameters}
[definitions]
rate = "{r0}"
[equations]
S = "0.5 - rate*S*I + 0.5*I - 0.5*S"
I = "rate*S*I - I"
[new_infections]
I = "rate*S*I"
"""
