import doctest
from pathlib import Path

import pytest

import epitui

MANUAL = Path(__file__).parent.parent / "docs" / "python.md"


def test_the_manuals_examples():
    outcome = doctest.testfile(str(MANUAL), module_relative=False, encoding="utf-8")
    assert outcome.attempted > 8 and outcome.failed == 0


@pytest.mark.parametrize("name", epitui.__all__)
def test_every_public_name_exists_and_is_documented(name):
    assert getattr(epitui, name).__name__ == name
    assert f"`{name}" in MANUAL.read_text(encoding="utf-8")


def test_a_path_and_a_failed_computation(tmp_path):
    path = tmp_path / "stiff.toml"
    path.write_text('format = 1\nextends = "hepatitis-a"\n')
    assert epitui.simulate(path, points=3, t_end=1).t.tolist() == [0, 0.5, 1]
    with pytest.raises(epitui.ComputationError, match="blows up near t = 3"):
        epitui.simulate(path, method="rk4")
