import numpy as np
import pytest
from pytest import approx

from epitui.analysis.analyze import analyze
from epitui.analysis.stability import characteristic_polynomial, routh_table, verdict
from tests.support import scenario


@pytest.mark.parametrize(
    ("eigenvalues", "expected"),
    [
        ([-2, -1], ("stable", "node")),
        ([-1 + 1j, -1 - 1j], ("stable", "spiral")),
        ([1, 2], ("unstable", "node")),
        ([1 + 1j, 1 - 1j], ("unstable", "spiral")),
        ([-1, 1], ("unstable", "saddle")),
        ([-1 + 1j, -1 - 1j, 1], ("unstable", "saddle-spiral")),
        ([0, 1], ("unstable", "degenerate")),
        ([-1, 0], ("non-hyperbolic", "degenerate")),
        ([-1, 1j, -1j], ("non-hyperbolic", "centre")),
    ],
)
def test_the_verdict_follows_the_real_parts(eigenvalues, expected):
    assert verdict(eigenvalues) == expected


def test_the_polynomial_at_the_pertussis_endemic_point_has_the_papers_quadratic_factor():
    analysis = analyze(scenario("pertussis"))
    point = analysis.equilibria[1]
    quadratic = [1, 0.07 + 0.5 * point.state["I"], 0.07 * 0.1 * (analysis.r0 - 1)]
    assert point.polynomial == approx(np.polymul(quadratic, np.poly([-0.06, -0.0633])))
    assert point.routh.stable


def test_a_table_worked_by_hand():
    table = routh_table([1, 2, 3, 4, 5])
    assert table.rows == ((1, 3, 5), (2, 4), (1, 5), (-6,), (5,))
    assert table.sign_changes == 2


def test_a_zero_pivot_is_replaced_by_a_small_number():
    table = routh_table([1, 2, 2, 4, 11, 10])
    assert (table.zero_pivots, table.zero_rows, table.sign_changes) == ((2,), (), 2)


def test_a_zero_row_is_replaced_by_a_derivative_and_is_not_called_stable():
    table = routh_table([1, 2, 4, 8])  # (λ + 2)(λ² + 4)
    assert table.rows == ((1, 4), (2, 8), (4,), (8,))
    assert (table.zero_rows, table.sign_changes, table.stable) == ((2,), 0, False)


@pytest.mark.parametrize("seed", range(20))
def test_sign_changes_count_the_eigenvalues_with_a_positive_real_part(seed):
    random = np.random.default_rng(seed)
    size = 1 + seed % 9
    matrix = (random.normal(size=(size, size)) - np.eye(size)) * 10 ** random.uniform(-4, 3)
    eigenvalues = np.linalg.eigvals(matrix).tolist()
    table = routh_table(characteristic_polynomial(eigenvalues))
    assert table.sign_changes == sum(value.real > 0 for value in eigenvalues)
