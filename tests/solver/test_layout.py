"""In lib, imports run one way, and no module takes another's underscore names."""

import ast
import tomllib
from graphlib import TopologicalSorter

import pytest
from helpers import ROOT

import asrs

LIB = ROOT / "lib"
PAPER = ["_model", "_stock", "full", "aggregation1", "aggregation2", "recursion"]
SOLVER = ["_support", "markov", "_lead_time", *PAPER]
SOLVER += ["_methods", "_travel", "_simulation", "asrs"]
# What each part may import, besides itself. "asrs" is the package's own __init__.
ALLOWED = {part: SOLVER[:k] for k, part in enumerate(SOLVER)}
ALLOWED |= dict.fromkeys(["plots", "practice", "records"], SOLVER)
ALLOWED |= {"_lead_time": ["_support"], "explorers": [*SOLVER, "plots"]}

FILES = {
    ".".join(path.relative_to(LIB).with_suffix("").parts).removesuffix(
        ".__init__"
    ): path
    for path in LIB.rglob("*.py")
}


def nodes(module):
    return list(ast.walk(ast.parse(FILES[module].read_text(encoding="utf-8"))))


def imports(module):
    """Yield each module of ours that is imported, with the name taken from it."""
    for node in nodes(module):
        if isinstance(node, ast.Import):
            yield from ((a.name, "") for a in node.names if a.name in FILES)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{module} has a relative import"
            for alias in node.names if node.module in FILES else []:
                whole = f"{node.module}.{alias.name}"
                yield (whole, "") if whole in FILES else (node.module, alias.name)


def part_of(module):
    return module.split(".")[:2][-1]


def is_private(name):
    of_named_tuples = "_replace", "_asdict", "_fields"
    return name[:1] == "_" != name[-1] and name not in of_named_tuples


def test_only_the_paper_stands_at_the_top():
    top = {path.stem for path in (LIB / "asrs").glob("*.py")}
    assert top == {*PAPER, "__init__"}


@pytest.mark.parametrize("module", sorted(FILES))
def test_imports_run_one_way(module):
    used = {part_of(source) for source, _ in imports(module)}
    assert used <= {part_of(module), *ALLOWED[part_of(module)]}


def test_no_modules_import_each_other():
    graph = {module: [source for source, _ in imports(module)] for module in FILES}
    assert len(list(TopologicalSorter(graph).static_order())) == len(FILES)


@pytest.mark.parametrize("module", sorted(FILES))
def test_no_module_takes_anothers_underscore_names(module):
    own, taken = set(), set()
    for node in nodes(module):
        if isinstance(node, ast.FunctionDef):
            own.add(node.name)
        elif isinstance(node, ast.Attribute):
            is_self = getattr(node.value, "id", None) in ("self", "cls")
            (own if is_self else taken).add(node.attr)
    imported = {name for _, name in imports(module)}
    assert not list(filter(is_private, imported | (taken - own)))


def test_the_version_is_the_projects():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    assert asrs.__version__ == project["project"]["version"]
