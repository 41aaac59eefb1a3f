import os
import re
from pathlib import Path

import nbformat
import pytest
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager
from nbclient import NotebookClient

import public_names

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.fixture(scope="module")
def kernel():
    """One for all notebooks, since a new one spends seconds on imports and the JIT."""
    # With no kernel folders, the kernel is this interpreter rather than the system's.
    manager = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    client = NotebookClient(nbformat.v4.new_notebook(), km=manager, timeout=300)
    environment = {k: v for k, v in os.environ.items() if k != "MPLBACKEND"}
    with client.setup_kernel(env=environment, cleanup_kc=True):
        yield client


@pytest.mark.parametrize(
    "path", sorted(ROOT.glob("examples/*.ipynb")), ids=lambda p: p.stem
)
def test_notebooks_run_and_draw(path, kernel, tmp_path, request):
    notebook = nbformat.read(path, as_version=4)
    assert not any(cell.get("outputs") for cell in notebook.cells)
    if "pygimli" in path.stem:
        pytest.importorskip("pygimli")
    folder = tmp_path
    if "wghs" in path.stem:
        pytest.importorskip("obspy")
        folder = request.getfixturevalue("data") / "field"
    afresh = f"import os\nos.chdir({str(folder)!r})\n%reset -f"
    notebook.cells.insert(0, nbformat.v4.new_code_cell(afresh))
    kernel.nb = notebook
    for index, cell in enumerate(notebook.cells):
        kernel.execute_cell(cell, index)
    outputs = [out for cell in notebook.cells for out in cell.get("outputs", [])]
    assert any("image/png" in output.get("data", {}) for output in outputs)


def test_the_readmes_python_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for code in re.findall(r"```python\n(.*?)```", PAGES[0].read_text("utf-8"), re.S):
        exec(code, names)
    assert names["profile"].vs30_low < names["truth"].vs30 < names["profile"].vs30_high


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_pages_link_to_files_and_names_that_exist(page):
    text = page.read_text("utf-8")
    links = re.findall(r"\]\((?!https?:)([^)#]+)", text)
    assert [link for link in links if not (page.parent / link).exists()] == []
    known = public_names.python_objects()
    modules = {name.rpartition(".")[0] for name in known}
    used = {match.rstrip(".") for match in re.findall(r"\bsb\.[\w.]+", text)}
    unknown = [
        name
        for name in used - modules
        if name not in known and name.rpartition(".")[0] not in known
    ]
    assert unknown == []


def test_the_readme_lists_every_page_and_the_api_page_every_name():
    readme, api = (path.read_text("utf-8") for path in (PAGES[0], ROOT / "docs/api.md"))
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []
    assert api == public_names.api_page(), "run `./run names`"
