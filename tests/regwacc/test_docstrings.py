"""Every public function explains each of its arguments."""

import inspect
import re
from dataclasses import fields
from importlib import import_module

import pytest

import regwacc
import regwacc.assets

PUBLIC_FUNCTIONS = [
    f"{module.__name__}:{name}"
    for module in (regwacc, regwacc.assets)
    for name in module.__all__
    if inspect.isfunction(getattr(module, name))
]
FLOWS = ["flows.refresh:refresh", "flows.backfill:backfill"]


def explained_names(documented, heading):
    """Return the names that have a line with some text under a heading such as `Args:`."""
    section = re.search(rf"^{heading}:\n((?: .*\n?)+)", inspect.getdoc(documented) or "", re.M)
    return set(re.findall(r"^    \*{0,2}(\w+): \S", section[1], re.M)) if section else set()


@pytest.mark.parametrize("path", [*PUBLIC_FUNCTIONS, *FLOWS])
def test_docstring_explains_exactly_the_functions_arguments(path):
    module, name = path.split(":")
    function = getattr(import_module(module), name)
    function = getattr(function, "fn", function)  # Prefect wraps a flow's function
    assert inspect.getdoc(function)
    assert explained_names(function, "Args") == set(inspect.signature(function).parameters)


def test_parameter_set_explains_its_attributes():
    attributes = {field.name for field in fields(regwacc.ParameterSet)}
    assert explained_names(regwacc.ParameterSet, "Attributes") == attributes
