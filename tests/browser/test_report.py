from support import load

import abm

NAME = "<script>document.title = 1</script><img src=x> $x^$ " + "long" * 30


def test_the_report_loads_offline_and_fits_a_phone_and_paper(page, tmp_path):
    """The `page` fixture also fails this test on any console error."""
    scenario = load("template", name=NAME, mating__courtship_time=[[0.0123456] * 12] * 12)
    result = abm.simulate(scenario, steps=3, replicates=3, engine="mesa", jobs=1)
    alone = (result.save(tmp_path / "a") / "report.html").rename(tmp_path / "report.html")
    page.goto(alone.as_uri())
    assert [url for url in page.requested if not url.startswith("data:")] == [alone.as_uri()]
    assert page.title() == page.locator("h1").inner_text() == NAME
    shown = page.evaluate("[...document.images].map(i => i.naturalWidth > 0 && i.alt.length > 40)")
    assert shown == [True] * 4

    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 657, "height": 900})  # A4, less the margins.
    assert page.evaluate("document.documentElement.scrollWidth") <= 657
