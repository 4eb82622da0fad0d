"""Run by the Python of a fresh environment that holds only the wheel."""

import asyncio
import json
import subprocess
import sys
from pathlib import Path

import epitui
from epitui.present.wording import Wording
from epitui.storage.workspace import BUILTIN_LESSONS
from epitui.ui.app import Epitui


def command(*arguments):
    program = Path(sys.executable).with_name("epitui")
    return subprocess.run([program, *arguments], check=True, stdout=subprocess.PIPE).stdout


async def first_model_on_screen():
    app = Epitui(Wording("id"))
    async with app.run_test() as pilot:
        await pilot.press("enter")
        for _ in range(600):
            await pilot.pause(0.1)
            screenshot = app.export_screenshot()
            if "puncak" in screenshot and "4,545" in screenshot:
                return True
    return False


assert Path(epitui.__file__).is_relative_to(sys.prefix), epitui.__file__
assert len(json.loads(command("models", "--json"))) == 9
assert len(json.loads(command("lessons", "--json"))) == 8
assert abs(json.loads(command("analyze", "pertussis", "--json"))["r0"] - 4.810427) < 1e-6
assert json.loads(command("control", "zika", "--json"))["converged"]
assert "┤".encode() in command("simulate", "covid", "--charset", "braille")
command("new", "mine.toml")
command("check", "mine.toml", *(path.parent for path in BUILTIN_LESSONS.glob("*/lesson.toml")))
command("report", "mine.toml", "-o", "mine.tex")
assert asyncio.run(first_model_on_screen())
print("The installed wheel works.")
