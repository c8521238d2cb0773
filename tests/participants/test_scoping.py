from pathlib import Path

import pytest
from django.apps import apps

from participants.scoping import Scoped
from portal.demo.parties import actor
from tests.market import invoice_book, invoice_row, send, upload
from tests.tsvd.builders import an_invoice

ROOT = Path(__file__).parents[2]
SCOPED = [model for model in apps.get_models() if issubclass(model, Scoped)]
MAY_BE_UNSCOPED = Path(__file__).with_name("unscoped_modules.txt").read_text().splitlines()[1:]


@pytest.mark.parametrize("model", SCOPED)
def test_a_scoped_model_has_no_manager_to_use_by_habit(model):
    assert not hasattr(model, "objects")


def test_the_basic_role_sees_no_row_of_any_scoped_model(pds):
    send(an_invoice())
    upload(pds, {"a.xlsx": invoice_book(invoice_row())})
    assert [model for model in SCOPED if model.visible_to(actor("basic")).exists()] == []


def test_only_the_listed_modules_go_round_the_scope():
    packages = [marker.parent for marker in ROOT.glob("*/py.typed")]
    files = [
        path for package in packages for path in package.rglob("*.py") if ".unscoped" in path.read_text()
    ]
    assert sorted(str(path.relative_to(ROOT)) for path in files) == sorted(MAY_BE_UNSCOPED)
