"""Regenerate the pictures in the READMEs from the running app: `make screenshots`.

They are PNG files, drawn cell by cell, because an SVG's columns drift with the viewer's fonts.
"""

import asyncio
import os
import tempfile
from pathlib import Path

import matplotlib
from PIL import Image, ImageDraw, ImageFont

from epitui.model.reader import load_model
from epitui.model.scenario import Scenario
from epitui.present.wording import Wording
from epitui.ui.app import Epitui
from epitui.ui.screens.model import ModelScreen
from epitui.ui.session import Session

SHOTS = {
    "simulator": ("pertussis", "en", ["end", "up", *"80", *["up"] * 6, *"0.3", "enter"]),
    "control.id": ("zika-per-capita", "id", ["o"]),
}
COLUMNS, ROWS, WIDTH, HEIGHT = 80, 24, 18, 35
FONTS = Path(matplotlib.get_data_path()) / "fonts" / "ttf"
BRAILLE_DOTS = [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3)]


async def screen(model, lang, keys):
    app = Epitui(Wording(lang), lambda: ModelScreen(Session.of(Scenario.of(load_model(model)))))
    async with app.run_test(size=(COLUMNS, ROWS)) as pilot:
        await pilot.press(*keys)
        await pilot.pause(0.5)
        while app.jobs.running:
            await pilot.pause(0.5)
        return app.screen._compositor.render_strips()


def picture(strips):
    fonts = [ImageFont.truetype(FONTS / f"DejaVuSansMono{face}.ttf", 30) for face in ("", "-Bold")]
    image = Image.new("RGB", ((COLUMNS + 2) * WIDTH, (ROWS + 1) * HEIGHT), "#121212")
    pen = ImageDraw.Draw(image)
    for row, strip in enumerate(strips):
        cells = [(char, segment.style) for segment in strip for char in segment.text]
        for column, (char, style) in enumerate(cells):
            x, y = (column + 1) * WIDTH, row * HEIGHT + HEIGHT // 2
            colours = [colour.get_truecolor() for colour in (style.color, style.bgcolor)]
            ink, ground = colours[::-1] if style.reverse else colours
            pen.rectangle([x, y, x + WIDTH, y + HEIGHT], fill=ground)
            if not "⠀" <= char <= "⣿":  # the font has no braille
                pen.text((x, y), char, font=fonts[bool(style.bold)], fill=ink)
                continue
            for bit, (across, down) in enumerate(BRAILLE_DOTS):
                if ord(char) >> bit & 1:
                    centre = (x + (across + 0.5) * WIDTH / 2, y + (down + 0.5) * HEIGHT / 4)
                    pen.circle(centre, 3, fill=ink)
    return image.quantize(128)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["EPITUI_HOME"] = home
        for name, shot in SHOTS.items():
            picture(asyncio.run(screen(*shot))).save(Path(__file__).with_name(f"{name}.png"))
