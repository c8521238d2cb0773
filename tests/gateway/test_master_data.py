"""UTILMD 020 and 021 by SOAP, both ways, from the zeep client."""

import pytest
from zeep.exceptions import Fault

import tsvd
from consumers.models import MeteringPoint
from participants.models import Membership
from participants.roles import Role
from portal.demo import parties
from tests.gateway.systems import System, errors_of, invoice
from tests.market import downloaded, table_rows
from tests.tsvd.builders import a_change_request, a_new_holder, an_assignment

both_types = pytest.mark.parametrize("build", [a_change_request, a_new_holder])


def listed(client, box):
    return [row[1] for row in table_rows(client.get(f"/messages/{box}/"))]


@both_types
def test_a_suppliers_system_sends_master_data_and_its_clerk_finds_the_aperak(supplier, pds, dod, build):
    receipt = supplier.upload(build())
    assert (receipt.state, receipt.findings) == ("accepted", [])
    assert listed(pds, "received") == listed(dod, "sent") == [build().access_ref]
    aperak = tsvd.read(downloaded(dod.get(f"/receipts/{receipt.pk}/aperak.xml")))
    assert (aperak.is_accepted, aperak.recipient) == (True, parties.SUPPLIER_A)
    assert pds.get(f"/receipts/{receipt.pk}/").status_code == 404


@both_types
def test_an_operators_master_data_reach_the_inbox_but_not_the_mailbox_of_bills(
    operator, supplier, pds, dod, build
):
    receipt = operator.upload(build(sender=parties.PDS, recipient=parties.SUPPLIER_A))
    assert (receipt.state, receipt.findings) == ("accepted", [])
    assert listed(dod, "received") == listed(pds, "sent") == [build().access_ref]
    assert supplier.pull().MESSAGE == []


def test_a_suppliers_system_still_cannot_upload_a_bill(supplier):
    with pytest.raises(Fault, match="role does not allow"):
        supplier.upload(invoice(sender=parties.SUPPLIER_A))


def test_a_suppliers_faulty_upload_is_refused_with_its_cause(supplier):
    assert errors_of(supplier.upload(a_change_request(), xml=b"<UTILMD>"))[0][0] == "002"
    assert errors_of(supplier.upload(an_assignment())) == [("100", "type-for-the-registry")]


def test_a_system_of_both_sides_sends_as_operator_only_about_its_own_points(trusted, tmp_path, client_of):
    system = System("mds-system", parties.MDS, Role.DOD, tmp_path)
    account = Membership.objects.get(user__username="mds-system")
    Membership.objects.create(user=account.user, participant=account.participant, role=Role.PDS)
    own = MeteringPoint.unscoped.filter(operator=account.participant).first().eic
    as_supplier = system.upload(a_change_request(sender=parties.MDS, reference="A"))
    as_operator = system.upload(a_change_request(sender=parties.MDS, recipient=parties.SUPPLIER_A, point=own))
    assert [(each.role, each.state) for each in (as_supplier, as_operator)] == [
        ("DOD", "accepted"),
        ("PDS", "accepted"),
    ]
    clerk = client_of("mds")
    assert listed(clerk, "sent") == [f"COP.{own}.1"]
    assert [clerk.get(each.get_absolute_url()).status_code for each in (as_supplier, as_operator)] == [
        404,
        200,
    ]
