"""Queries on the code lists, which every signed-in user may see."""

from datetime import date

from django.db.models import Count, Prefetch, QuerySet

from code_lists.lookup import CodeBook
from code_lists.models import Code, CodeList, ListUse, OwnCode
from participants.actors import Actor
from participants.roles import Right
from spreadsheets.cells import folded

__all__ = [
    "CodeBook",
    "code_book",
    "code_lists",
    "codes_matching",
    "may_add_own_codes",
    "may_adopt",
    "may_give_up",
    "own_code_counts",
    "own_codes",
    "use_of",
]


def use_of(operator_eic: str) -> ListUse | None:
    return ListUse.objects.filter(operator__eic=operator_eic).select_related("code_list").first()


def code_book(operator_eic: str) -> CodeBook | None:
    """Return the operator's current list with its own codes, or None if it has neither."""
    use, own = use_of(operator_eic), [code.as_code() for code in own_codes(operator_eic)]
    if use:
        return CodeBook(use.code_list.name, use.code_list.codes.order_by("pk"), own)
    return CodeBook("", (), own) if own else None


def own_codes(operator_eic: str) -> QuerySet[OwnCode]:
    return OwnCode.objects.filter(operator__eic=operator_eic)


def own_code_counts() -> list[tuple[str, str, int]]:
    """Return the EIC and name of each operator that has codes of its own, and their number."""
    operators = OwnCode.objects.values_list("operator__eic", "operator__name")
    return list(operators.annotate(Count("pk")).order_by("operator__name"))


def may_add_own_codes(actor: Actor | None) -> bool:
    """Return whether the actor may add codes. To an operator's own list only OKTE adds."""
    if not (actor and actor.can(Right.SEND_BILLING_DATA)):
        return False
    return not ListUse.objects.filter(operator=actor.participant, is_own=True).exists()


def code_lists() -> QuerySet[CodeList]:
    """Return all code lists, each with its ``code_count`` and the operators that use it."""
    uses = Prefetch("uses", ListUse.objects.select_related("operator"))
    return CodeList.objects.annotate(code_count=Count("codes")).prefetch_related(uses).order_by("name")


def codes_matching(code_list: CodeList, *, text: str = "", valid_on: date | None = None) -> list[Code]:
    """Return the codes that hold every word of the text, in either language, ignoring case and accents."""
    # A list has hundreds of rows, and SQLite can ignore neither the case nor the marks of Slovak letters.
    words = [folded(word) for word in text.split()]

    def matches(code: Code) -> bool:
        fields = [
            folded(field) for field in (code.item, code.sub_item, code.description_sk, code.description_en)
        ]
        is_valid = valid_on is None or (
            code.span[0] <= valid_on and (code.end_date is None or valid_on < code.end_date)
        )
        return is_valid and all(any(word in field for field in fields) for word in words)

    return sorted(
        filter(matches, code_list.codes.all()),
        key=lambda code: (not code.item, code.kind, code.item, code.sub_item, code.span),
    )


def may_adopt(actor: Actor | None, code_list: CodeList) -> bool:
    if not (actor and actor.can(Right.CHOOSE_CODE_LIST) and code_list.is_regional):
        return False
    use = use_of(actor.participant.eic)
    return use is None or (not use.is_own and use.code_list != code_list)


def may_give_up(actor: Actor | None, code_list: CodeList) -> bool:
    if not (actor and actor.can(Right.CHOOSE_CODE_LIST)):
        return False
    return code_list.uses.filter(operator=actor.participant, is_own=False).exists()
