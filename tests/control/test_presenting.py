import pytest

from epitui.control.optimize import optimize
from epitui.present.control.optimum import conditions_document, control_lines
from epitui.present.framing import Framing
from epitui.present.layout import lay_out
from epitui.present.lines import text_of, width_of
from epitui.present.wording import Wording
from tests.support import scenario


@pytest.mark.parametrize("lang", ["en", "id"])
@pytest.mark.parametrize(("width", "height"), [(54, 15), (58, 19), (78, 19), (148, 55)])
def test_the_dashboard_fits_its_pane_whole(width, height, lang):
    optimum, words = optimize(scenario("zika-per-capita")), Wording(lang)
    for framing in (None, Framing("humans"), Framing("", log_time=True, log_value=True)):
        for overlay in (False, True):
            lines = control_lines(optimum, width, height, words, framing, overlay=overlay)
            text = "\n".join(map(text_of, lines))
            assert len(lines) == height and max(map(width_of, lines)) <= width
            assert "25959" in text and words.say("control.averted") in text and "…" not in text


def test_a_narrow_hamiltonian_has_a_line_for_each_costate():
    words = Wording()
    document = conditions_document(scenario("zika").model, words)
    lines = [text_of(line).strip() for line in lay_out(document, 55, words)]
    assert "+ λ_A_H·(F_H − (α_H + μ_H)·A_H)" in lines
