import asyncio
import threading

from epitui.analysis.algebra import formula as algebra
from tests.ui.support import on_model


async def test_the_numbers_come_before_the_formula_and_both_follow_an_edit(monkeypatch):
    allowed, derive = threading.Event(), algebra.algebra_of
    monkeypatch.setattr(algebra, "algebra_of", lambda model: allowed.wait(120) and derive(model))
    async with on_model("sir") as app:
        app.send("a")
        try:
            async with asyncio.timeout(60):
                while "Deriving the formula" not in app.text:
                    await asyncio.sleep(0.01)
            assert "R₀ 4.545 > 1" in app.text
        finally:
            allowed.set()
        await app.settle()
        assert "= 4.54545" in app.text
        await app.set("beta", "0,055")
        assert "R₀ 0.5 < 1: the disease dies out" in app.text
        assert "= 0.5" in app.text


async def test_paging_reaches_the_routh_hurwitz_table_in_indonesian():
    async with on_model("pertussis", lang="id") as app:
        await app.press("a")
        await app.press(*["pagedown"] * 12)
        assert "Tabel Routh-Hurwitz" in app.text
        assert "Kolom pertama tidak berganti tanda" in app.text
