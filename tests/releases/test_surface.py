"""A program written against a release keeps working."""

import json
from importlib import import_module

import pytest

from tests.portal.test_access import ids  # noqa: F401 (a fixture with a row of nearly everything)
from tests.releases import surface


@pytest.fixture(params=sorted(surface.FOLDER.glob("*.json")), ids=lambda path: path.stem)
def released(request):
    return json.loads(request.param.read_text())


def what_breaks(module, name, old):
    try:
        value = surface.look_up(import_module(module), name)
    except (ImportError, AttributeError) as error:
        return str(error)
    new = surface.parameters(value)
    if old is not None and (new is None or not surface.takes_every_call(old, new)):
        return f"took ({old}), takes ({new})"
    return None


@pytest.mark.filterwarnings("ignore:.* has moved to :DeprecationWarning")
def test_every_released_name_is_importable_and_takes_the_same_calls(released):
    assert len([import_module(module) for module in released["modules"]]) > 400
    broken = {
        f"{module}.{name}": reason
        for module, names in released["modules"].items()
        for name, old in names.items()
        if (reason := what_breaks(module, name, old))
    }
    assert broken == {}


def test_no_route_command_flag_setting_or_named_column_is_gone(released):
    gone = [entry for part, now in surface.lists().items() for entry in released[part] if entry not in now]
    assert gone == []


def test_a_task_left_in_the_broker_still_finds_its_name_and_arguments(released):
    now = surface.tasks()
    assert [
        name
        for name, old in released["tasks"].items()
        if name not in now or not surface.takes_every_call(old, now[name])
    ] == []


def test_exports_keep_their_columns_in_place(released, ids, client_of):  # noqa: F811
    now = surface.export_columns(client_of, ids)
    for export, headers in released["exports"].items():
        old = headers.split(" | ")
        assert now[export].split(" | ")[: len(old)] == old, export


@pytest.mark.parametrize(
    ("old", "new", "fits"),
    [
        ("a b=", "a b= c= * d=", True),
        ("a * b", "a b=", True),
        ("a", "a= **options", True),
        ("a b", "b a", False),
        ("a b", "a", False),
        ("a", "a * b", False),
        ("a b=", "a b", False),
        ("a b", "a * b", False),
        ("* a", "* b=", False),
        ("a *rest", "a", False),
    ],
)
def test_only_a_change_that_every_old_call_survives_is_allowed(old, new, fits):
    assert surface.takes_every_call(old, new) is fits
