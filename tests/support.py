"""Short ways to the things that many tests need."""

import json
from pathlib import Path

from epitui.model.reader import load_model, parse_model
from epitui.model.scenario import Scenario

REFERENCE = json.loads((Path(__file__).parent / "reference.json").read_text(encoding="utf-8"))


def model_from(text):
    return parse_model(text, Path("model.toml"))


def scenario(source, preset=None, **values):
    """From a built-in id, a Path, or the text of a model file."""
    model = model_from(source) if "\n" in str(source) else load_model(source)
    return Scenario.of(model, preset).with_values(values)


def case_id(case):
    return f"{case['model']} {case.get('set', case.get('use'))}"
