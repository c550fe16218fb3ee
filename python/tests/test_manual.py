"""The notebook, the docstrings and the manual's programs all run."""

import doctest
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

import polyflow

ROOT = Path(__file__).resolve().parents[2]


def test_the_notebook_shows_both_pictures():
    notebook = NotebookClient(nbformat.read(ROOT / "python/tour.ipynb", as_version=4)).execute()
    shown = {kind for cell in notebook.cells for output in cell.get("outputs", []) for kind in output.get("data", {})}
    assert {"image/svg+xml", "image/png"} <= shown


@pytest.mark.parametrize("module", [polyflow, polyflow._polytope, polyflow._scenario])
def test_docstrings(module):
    failed, attempted = doctest.testmod(module)
    assert attempted and not failed


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_manual(page):
    programs = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    assert programs
    exec("\n".join(programs), {})  # noqa: S102


@pytest.mark.parametrize("guide", sorted((ROOT / "docs/guides").glob("*.md")), ids=lambda page: page.stem)
def test_a_guide_leads_to_its_figure_and_passes_its_test(guide, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "examples", "examples")
    names = {}
    for language, code in re.findall(r"```(\w+)\n(.*?)```", guide.read_text(), re.DOTALL):
        if language == "toml":
            assert "expect" in code
            Path(f"{guide.stem}.toml").write_text(code)
        elif language == "sh":
            subprocess.run([sys.executable, "-m", *code.split()], check=True)
        else:
            exec(code, names)  # noqa: S102
    for test in (value for name, value in names.items() if name.startswith("test_")):
        test()
    assert list(tmp_path.rglob(f"{guide.stem}.svg"))
