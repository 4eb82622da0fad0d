"""How much work the exploring tools do: defaults and limits, readable without loading NumPy."""

from epitui.model.model import Quantity
from epitui.model.scenario import MAX_POINTS

SAMPLES = Quantity("samples", 400, 10, 10_000, whole=True)
SEED = Quantity("seed", 0, 0, 2**32 - 1, whole=True)
SPREAD = Quantity("spread", 0.25, 0.001, 1)
SWEEP_POINTS = Quantity("points", 41, 2, MAX_POINTS, whole=True)
MAP_POINTS = Quantity("points", 21, 2, 201, whole=True)
STARTS = Quantity("starts", 5, 1, 12, whole=True)
