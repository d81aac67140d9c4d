"""The code in the guide, the READMEs and the docstrings, and the example."""

import doctest
import re
import shutil
import subprocess
import sys

import pytest
import trimesh
from helpers import ROOT, SAMPLES

import casteljau as cj


@pytest.mark.parametrize("page", ["docs/python.md", "README.md", "python/README.md"])
def test_the_code_of_a_page_runs_and_prints_what_it_says(page, tmp_path, monkeypatch, capsys):
    """A comment after a `print` is its output. The page's plots are those that the code saves."""
    text = (ROOT / page).read_text()
    code = "".join(re.findall(r"^```python\n(.*?)^```", text, re.DOTALL | re.MULTILINE))
    assert "import casteljau" in code
    (tmp_path / "samples").symlink_to(SAMPLES)
    monkeypatch.chdir(tmp_path)
    exec(compile(code, page, "exec"), {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"^print\(.*  # (.*)", code, re.M)
    for plot in re.findall(r"images/(python-\w+\.png)", text):
        assert (tmp_path / plot).is_file()
        assert (ROOT / "docs/images" / plot).is_file()


@pytest.mark.parametrize("item", [cj, cj.Curves, cj.Curves.from_svg_path, cj.Surfaces])
def test_the_examples_in_docstrings_are_right(item):
    test = doctest.DocTestParser().get_doctest(item.__doc__, dict(vars(cj)), "", None, None)
    failed, attempted = doctest.DocTestRunner().run(test)
    assert failed == 0 < attempted


def test_the_dask_example_meshes_all_files_but_the_bad_one(tmp_path, plate):
    folder, meshes = tmp_path / "parts", tmp_path / "meshes"
    folder.mkdir()
    for source in (SAMPLES / "hub.step", plate):
        shutil.copy(source, folder)
    (folder / "cut.step").write_bytes((SAMPLES / "hub.step").read_bytes()[:3000])

    line = [sys.executable, ROOT / "python/examples/mesh_folder.py", folder, meshes]
    done = subprocess.run(
        [*line, "--tolerance", "0.5"], capture_output=True, text=True, timeout=200
    )
    assert done.returncode == 1
    assert re.search(r"cut\.step: line \d+: the file ends early", done.stderr)
    assert done.stdout.splitlines()[-1] == "2 of 3 files were meshed"
    assert sorted(path.name for path in meshes.iterdir()) == ["hub.step.stl", "plate.json.stl"]
    assert trimesh.load(meshes / "plate.json.stl").area == 12
    triangles = len(trimesh.load(meshes / "hub.step.stl").faces)
    assert f"hub.step: {triangles} triangles" in done.stdout
