import runpy

from support import ROOT


def test_the_city_is_what_its_script_makes_and_what_the_quick_start_quotes(tmp_path):
    runpy.run_path(ROOT / "scripts/city_sample.py")["main"](tmp_path)
    made, kept = (
        {path.name: path.read_text(encoding="utf-8") for path in folder.iterdir()}
        for folder in (tmp_path, ROOT / "samples/city")
    )
    assert made == kept
    page = (ROOT / "docs/quick-start.md").read_text(encoding="utf-8")
    quoted = [block.partition("```")[0] for block in page.split("```csv\n")[1:]]
    for text, name in zip(quoted, ("day.csv", "vans.csv"), strict=True):
        assert set(text.splitlines()) <= set(made[name].splitlines())
