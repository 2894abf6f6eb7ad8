"""The packages that `pyproject.toml` declares are those that the source imports."""

import ast
import re
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
EXTRAS = {extra: listed for extra, listed in PROJECT["optional-dependencies"].items() if extra != "dev"}
REQUIREMENTS = [*PROJECT["dependencies"], *(each for listed in EXTRAS.values() for each in listed)]
# Plotly ships the charts' script, and FastAPI reads uploads with python-multipart.
USED_WITHOUT_IMPORT = {"plotly", "python_multipart"}


def modules(requirements):
    return {re.match(r"[\w-]+", requirement)[0].replace("-", "_") for requirement in requirements}


def third_party(paths):
    found = set()
    for node in (node for path in paths for node in ast.walk(ast.parse(path.read_bytes()))):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and not node.level:
            found.add(node.module)
    return {name.partition(".")[0] for name in found} - sys.stdlib_module_names - {"shopwright"}


def test_what_is_imported_is_declared_and_what_is_declared_is_used():
    web = set((ROOT / "src/shopwright/web").rglob("*.py"))
    in_web, elsewhere = third_party(web), third_party(set((ROOT / "src").rglob("*.py")) - web)
    assert in_web | elsewhere | USED_WITHOUT_IMPORT == modules(REQUIREMENTS)
    assert not elsewhere & modules(EXTRAS["web"])


def test_each_has_a_lowest_version():
    assert [requirement for requirement in REQUIREMENTS if ">=" not in requirement] == []
