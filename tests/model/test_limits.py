"""The real commands on the worst files, in a child process that a hang would get killed."""

import json
import resource
import subprocess
import sys

import pytest

from tests.model.extremes import BROKEN, SOUND


def capped(folder, *arguments, seconds):
    def cap():
        resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))
        resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))

    command = [sys.executable, "-m", "epitui", *arguments]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, preexec_fn=cap)
    assert done.returncode in (0, 1, 2) and "Traceback" not in done.stderr, done.stderr[-2000:]
    return done


def written(folder, cases, *names):
    for name in names or cases:
        (folder / f"{name}.toml").write_bytes(cases[name].encode())
    return folder


@pytest.mark.parametrize(
    ("cases", "sound"), [(SOUND, True), (BROKEN, False)], ids=["sound", "broken"]
)
def test_every_extreme_file_gets_its_verdict(tmp_path, cases, sound):
    done = capped(written(tmp_path, cases), "check", ".", "--json", seconds=60)
    verdicts = {found["path"]: found["ok"] for found in json.loads(done.stdout)}
    assert verdicts == {f"{name}.toml": sound for name in cases}


@pytest.mark.parametrize(
    ("name", "status"), [("tower", 1), ("blow-up", 1), ("doubling sums", 0), ("chained deep", 0)]
)
def test_a_simulation_ends_with_a_result_or_a_message(tmp_path, name, status):
    done = capped(written(tmp_path, SOUND, name), "simulate", f"{name}.toml", "--json", seconds=30)
    assert done.returncode == status
    assert done.stderr if status else json.loads(done.stdout)["t"][-1] == 10


@pytest.mark.parametrize(
    ("name", "r0"),
    [("doubling sums", 2), ("50 stages", sum(0.1 / 2.01 * (2 / 2.01) ** i for i in range(48)))],
)
def test_a_large_model_gets_its_r0(tmp_path, name, r0):
    done = capped(written(tmp_path, SOUND, name), "analyze", f"{name}.toml", "--json", seconds=30)
    assert json.loads(done.stdout)["r0"] == pytest.approx(r0)
