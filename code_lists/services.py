"""Sets the list that an operator uses."""

from django.db import transaction

from code_lists.models import CodeList, ListUse
from code_lists.selectors import may_adopt
from participants.actors import Actor
from participants.models import Participant
from participants.roles import Right


class NotAllowedError(Exception):
    """Only OKTE can make this change."""


def use_list(*, operator: Participant, name: str, is_own: bool = False) -> None:
    """Does what OKTE does in the admin, in place of any earlier choice."""
    use = ListUse.objects.filter(operator=operator).first() or ListUse(operator=operator)
    use.code_list = CodeList.objects.get(name=name)
    use.is_own = is_own
    use.full_clean()
    use.save()


@transaction.atomic
def adopt(*, actor: Actor, code_list: CodeList) -> None:
    """Nothing is copied, so the operator follows the list's later changes."""
    # Puts two clicks of one operator in single file.
    operator = Participant.objects.select_for_update().get(pk=actor.participant.pk)
    if not may_adopt(actor, code_list):
        raise NotAllowedError
    use_list(operator=operator, name=code_list.name)


def give_up(*, actor: Actor, code_list: CodeList) -> None:
    """Ends an adoption. An operator's own list stays."""
    uses = ListUse.objects.filter(operator=actor.participant, code_list=code_list)
    if not actor.can(Right.CHOOSE_CODE_LIST) or uses.filter(is_own=True).exists():
        raise NotAllowedError
    uses.filter(is_own=False).delete()
