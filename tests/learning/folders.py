"""Tiny lessons for tests."""

from epitui.learning.reader import read_lesson

ASKED = "### question\nWhat?\n### hint\nThink.\n### solution\nSo.\n"


def write_lesson(folder, head="", step="", text="Words.", *, model="sir", indonesian=None):
    """One step, `a`. `head` goes before it in lesson.toml, and `step` inside it."""
    toml = f'format = 1\nmodel = "{model}"\n{head}\n[[steps]]\nid = "a"\n{step}\n'
    (folder / "lesson.toml").write_text(toml, encoding="utf-8")
    for lang, words in (("en", text), ("id", indonesian or text)):
        (folder / f"{lang}.md").write_text(
            f"# Tiny\n\n## First {{#a}}\n{words}\n", encoding="utf-8"
        )
    return folder


def one_step(folder, *parts, **options):
    lesson = read_lesson(write_lesson(folder, *parts, **options))
    return lesson, lesson.steps[0]


def shown(name, *reasons):
    return "\n".join([f"```formula {name}", *reasons, "```"])


def question(kind, *lines):
    return "\n".join(["[steps.question]", f'kind = "{kind}"', *lines])
