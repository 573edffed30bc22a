"""The docstrings that make the API reference leave nothing out."""

import ast
import inspect
import re
from itertools import pairwise
from typing import get_type_hints

import pytest

from compatibility.interface import classes_in, public_names
from critplane.options.keywords import with_shared_parameters
from manual import ROOT

FUNCTIONS = {name: each for name, each in public_names().items() if inspect.isfunction(each)}
RETURNED = {kind for each in FUNCTIONS.values() for kind in classes_in(get_type_hints(each)["return"])}
CLASSES = RETURNED | set(filter(inspect.isclass, public_names().values()))


def faults_of(function, needs=("Returns", "Examples")):
    _, *parts = re.split(r"^(\w+)\n-+$", inspect.getdoc(function) or "", flags=re.MULTILINE)
    sections = dict(zip(parts[::2], parts[1::2], strict=True))
    entries = re.findall(r"^(\w[\w, ]*?)(?: : .*)?\n    \S", sections.get("Parameters", ""), re.MULTILINE)
    described = {name for entry in entries for name in entry.split(", ")}
    parameters = inspect.signature(function).parameters.keys() - {"self"}
    signs = {"Returns": r"\w", "Examples": ">>> "}
    missing = {name for name in needs if not re.search(signs[name], sections.get(name, ""))}
    return (described ^ parameters) | missing


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_has_its_parameters_its_return_and_an_example(name):
    assert not faults_of(FUNCTIONS[name])


@pytest.mark.parametrize("kind", sorted(CLASSES, key=str))
def test_a_class_has_its_fields_and_methods(kind):
    body = ast.parse(inspect.getsource(kind)).body[0].body
    assert isinstance(body[0], ast.Expr), "the class has no docstring"
    for statement, following in pairwise([*body, None]):
        if isinstance(statement, ast.AnnAssign) and not statement.target.id.startswith("_"):
            assert isinstance(following, ast.Expr), statement.target.id
        elif isinstance(statement, ast.FunctionDef):
            member = getattr(kind, statement.name)
            if statement.name == "__init__":
                assert not faults_of(kind, needs=["Examples"])
            elif inspect.isroutine(member) and not statement.name.startswith("_"):
                assert not faults_of(member, needs=["Returns"]), statement.name


def test_the_returned_types_are_on_the_api_pages():
    pages = "".join(page.read_text(encoding="utf-8") for page in (ROOT / "docs/api").glob("*.rst"))
    assert {kind.__name__ for kind in RETURNED} <= set(re.findall(r"autoclass:: (?:\w+\.)*(\w+)", pages))


def test_what_is_undocumented_is_found():
    def bare(stress):
        """Only a summary."""

    @with_shared_parameters
    def partial(stress, threads, new_keyword):
        """A summary.

        Parameters
        ----------
        stress : array
        renamed : float
            In MPa.
        {shared}

        Returns
        -------
        float

        Examples
        --------
        None yet.
        """

    assert faults_of(bare) == {"stress", "Returns", "Examples"}
    assert faults_of(partial) == {"stress", "renamed", "new_keyword", "Examples"}
