"""Reads a migrated data set as its users would. It runs in a process of its own, on that database."""

from django.apps import apps
from django.test import Client

from gateway.models import Endpoint
from messages_app.cases.history import History, balances_of
from messages_app.models import Message
from participants.models import User
from portal.demo.parties import actor
from renewables.models import Statement
from tests.market import point, send
from tests.messages_app.cycle import bill
from tests.releases import data_sets


def everything():
    found = {"tables": data_sets.tables(), "pages_not_opened": _pages_not_opened()}
    found["documents"] = [each.body.read().access_ref for each in Message.unscoped.order_by("pk")]
    found["payable"] = [str(each.read().totals.payable) for each in Statement.unscoped.all()]
    found["password"] = Endpoint.unscoped.get().password
    send(bill("915", "K2", -5, "F1", point=point(3)))
    balances = balances_of(History(actor("dod"), point(3)).chains)
    found["kwh"] = {each.kind.code: int(each.energy_kwh) for each in balances}
    return found


def _pages_not_opened():
    """Each row that has a page must open for somebody."""
    clients = []
    for user in User.objects.filter(username__in=["pds", "dod", "okte"]):
        clients.append(Client(SERVER_NAME="localhost"))
        clients[-1].force_login(user)
    models = (model for model in apps.get_models() if hasattr(model, "get_absolute_url"))
    urls = [row.get_absolute_url() for model in models for row in model._base_manager.all()]
    assert len(urls) > 20
    return [url for url in urls if all(client.get(url).status_code != 200 for client in clients)]
