"""Sets the list that an operator uses, and writes the codes that it keeps beside it."""

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils.translation import gettext as _

from code_lists.models import Code, CodeList, ListUse, OwnCode
from pages.stale import lock_row
from participants import audit
from participants.actors import Actor
from participants.models import Participant
from participants.roles import Right


class NotAllowedError(Exception):
    """A change of code list that only OKTE can make. The text is for the user."""


def use_list(*, operator: Participant, name: str, is_own: bool = False) -> None:
    """Set the operator's code list in place of any earlier choice, as OKTE does in the admin."""
    use = ListUse.objects.filter(operator=operator).first() or ListUse(operator=operator)
    use.code_list = CodeList.objects.get(name=name)
    use.is_own = is_own
    use.full_clean()
    use.save()


@transaction.atomic
def adopt(*, actor: Actor, code_list: CodeList) -> None:
    """Make the actor's company use a regional operator's list.

    Nothing is copied, so the company follows the list's later changes.
    """
    _begin_choice(actor)
    if not code_list.is_regional:
        raise NotAllowedError(_("Only the list of a regional operator can be adopted."))
    use_list(operator=actor.participant, name=code_list.name)


@transaction.atomic
def give_up(*, actor: Actor, code_list: CodeList) -> None:
    """Ends the adoption of this list, and of no other that a colleague has chosen since."""
    _begin_choice(actor)
    code_list.uses.filter(operator=actor.participant).delete()


def _begin_choice(actor: Actor) -> None:
    if not actor.can(Right.CHOOSE_CODE_LIST):
        raise PermissionDenied
    # The lock serialises the choices of one operator.
    operator = Participant.objects.select_for_update(no_key=True).get(pk=actor.participant.pk)
    if ListUse.objects.filter(operator=operator, is_own=True).exists():
        raise NotAllowedError(_("Your company has a code list of its own. Only OKTE can change that."))


def add_own_code(
    *,
    actor: Actor,
    item: str,
    sub_item: str = "",
    kind: str = Code.Kind.PRICED,
    description_sk: str,
    description_en: str = "",
) -> OwnCode:
    """Add a code for the actor's operator, or raise ``ValidationError`` if it cannot have that code."""
    code = OwnCode(
        operator=actor.participant,
        item=item,
        sub_item=sub_item,
        kind=kind,
        description_sk=description_sk,
        description_en=description_en,
    )
    save_own_code(code, actor=actor)
    return code


@transaction.atomic
def save_own_code(code: OwnCode, *, actor: Actor) -> None:
    _begin_change(code, actor)
    code.full_clean()
    code.save()
    audit.record(audit.Action.CHANGE, actor, [f"code {code}: {code.description_sk}"])


@transaction.atomic
def delete_own_code(code: OwnCode, *, actor: Actor) -> None:
    _begin_change(code, actor)
    code.delete()
    audit.record(audit.Action.CHANGE, actor, [f"code {code}: {code.description_sk} → –"])


def _begin_change(code: OwnCode, actor: Actor) -> None:
    if not actor.can(Right.SEND_BILLING_DATA) or code.operator_id != actor.participant.pk:
        raise PermissionDenied
    lock_row(Participant, pk=actor.participant.pk)
