import re
import shlex
from pathlib import Path

import pytest

from epitui.cli.main import COMMANDS

ROOT = Path(__file__).parent.parent
PAGES = sorted([*ROOT.glob("README*.md"), *ROOT.glob("docs/*.md")])


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    text = re.sub(r"(?ms)^(`{3,}).*?^\1$|`[^`\n]*`", "", page.read_text(encoding="utf-8"))
    targets = re.findall(r'(?:\]\(|src=")([^)"#:]+)[)"#]', text)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_links_every_page_and_every_command_is_listed():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert [page.name for page in ROOT.glob("docs/*.md") if f"docs/{page.name}" not in readme] == []
    manual = (ROOT / "docs" / "commands.md").read_text(encoding="utf-8")
    assert [name for name in COMMANDS if f"`{name}" not in manual] == []


@pytest.mark.parametrize("page", ["README.md", "README.id.md", "docs/commands.md"])
def test_the_commands_shown_work(page, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lines = re.findall(r"(?m)^epitui (?!learn)(\w.*)", (ROOT / page).read_text(encoding="utf-8"))
    assert len(lines) >= 2
    for line in lines:
        assert cli(*shlex.split(line, comments=True)).status == 0, line
