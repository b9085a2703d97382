"""Each folder of bookkit imports only from those before it."""

import ast

import pytest
from helpers import ROOT

KIT = ROOT / "tools" / "bookkit"
LAYERS = {"chapters": 0, "runs": 0, "export": 1, "site": 2, "lite": 2, "pdf": 3}


def imported(path):
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} should name bookkit in its imports"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


@pytest.mark.parametrize("folder", [p.parent.name for p in KIT.glob("*/__init__.py")])
def test_imports_run_one_way(folder):
    allowed = {folder} | {name for name in LAYERS if LAYERS[name] < LAYERS[folder]}
    for path in (KIT / folder).rglob("*.py"):
        names = [name for name in imported(path) if name.startswith("bookkit.")]
        assert {name.split(".")[1] for name in names} <= allowed, path
