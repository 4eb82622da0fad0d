"""The text of a new model file: a commented starter, or a copy of another model."""

from pathlib import Path

from epitui.model.copying import copy_text
from epitui.model.draft import DECLARING, SECTIONS
from epitui.model.model import Model
from epitui.model.text import Lang
from epitui.present.catalog import area, template


def starter_text(lang: Lang) -> str:
    return (Path(__file__).parent / "starters" / f"{lang}.toml").read_text(encoding="utf-8")


def copied_text(model: Model, lang: Lang) -> str:
    comments = {
        section: template(f"new.about_{section}", lang)
        for section in (*DECLARING, *SECTIONS)
        if f"about_{section}" in area("new")
    }
    comments[""] = template("new.opening", lang).format(name=ascii(model.id)[1:-1])
    title = template("new.title", lang).format(title=model.title.get(lang))
    return copy_text(model, lang, title, comments)
