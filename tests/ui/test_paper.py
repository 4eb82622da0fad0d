import re

from tests.ui.support import on_model


async def whole_page(app):
    pages = [app.text]
    while len(pages) < 2 or pages[-1] != pages[-2]:
        await app.press("pagedown")
        pages.append(app.text)
    return "\n".join(pages)


async def test_it_shows_the_citation_and_each_claim():
    async with on_model("covid") as app:
        await app.press("j")
        assert "Rizky Ashgi" in app.text
        assert "3 of 7" in app.text
        page = await whole_page(app)
        assert re.search(r"R₀ +< 1 +3\.44697", page)
        assert "≠ differs: The paper's own formula" in page
        assert "7. The disease ends on day 60" in page


async def test_the_form_does_not_change_a_verdict():
    async with on_model("covid", size=(120, 70)) as app:
        await app.set("phi", "0.9")
        await app.press("j")
        assert re.search(r"R₀ +< 1 +3\.44697", app.text)


async def test_it_follows_the_language():
    async with on_model("pertussis", size=(120, 40)) as app:
        await app.press("j", "l")
        assert re.search(r"4,8104 +4,810427", app.text)
        assert "✓ sesuai" in app.text
        assert "agrees" not in app.text


async def test_a_malformed_claim_is_explained():
    source = 'format = 1\nextends = "sir"\n[claims.mine]\nstatement = "Mine"\n'
    async with on_model(source) as app:
        await app.press("j")
        assert "model.toml:3" in app.text
