"""What the run tells the clerk, mostly of an OOM that it leaves out."""

from collections.abc import Iterable

from tsvd import Cause, Finding, Text

NO_READING = Cause(
    "left-out-no-reading",
    "100",
    en="There is no reading for {days}. Send the meter's state.",
    sk="Za obdobie {days} chýba odpočet. Odošlite stav elektromera.",
)
NOT_DUE = Cause(
    "left-out-not-due",
    "100",
    en="None of its billing periods ends in this month.",
    sk="V tomto mesiaci sa nekončí žiadne jeho fakturačné obdobie.",
)
INDIVIDUAL_CONTRACT = Cause(
    "left-out-individual-contract",
    "100",
    en="The consumer has its own contract with the operator, so the supplier gets no invoice.",
    sk="Odberateľ má s prevádzkovateľom vlastnú zmluvu, preto dodávateľ faktúru nedostáva.",
)
NO_SUPPLIER = Cause(
    "left-out-no-supplier",
    "100",
    en="By the registry, nobody supplies it in this month.",
    sk="Podľa evidencie nemá v tomto mesiaci dodávateľa.",
)
OTHER_SUPPLIER = Cause(
    "left-out-other-supplier",
    "100",
    en="The readings {document} went to {supplier}, who by the registry does not supply all of {days}. "
    "Send the meter's state for the old supplier's last day, or correct the registry.",
    sk="Odpočet {document} dostal dodávateľ {supplier}, ktorý podľa evidencie nedodáva počas celého obdobia "
    "{days}. Odošlite stav elektromera k poslednému dňu pôvodného dodávateľa alebo opravte evidenciu.",
)
OVERLAPPING_READINGS = Cause(
    "left-out-overlapping-readings",
    "100",
    en="The readings {one} and {other} share days, which would be billed twice. Cancel one of them.",
    sk="Odpočty {one} a {other} majú spoločné dni, ktoré by sa fakturovali dvakrát. Jeden z nich stornujte.",
)
FAULTY_ROW = Cause(
    "left-out-faulty-row",
    "100",
    en="Its row in the sheet has an error.",
    sk="Jeho riadok v tabuľke obsahuje chybu.",
)
FOREIGN_INVOICE = Cause(
    "left-out-foreign-invoice",
    "100",
    en="These days are billed by {documents}, which the run did not make. Leave that as it is, or hand the "
    "period to the run.",
    sk="Tieto dni fakturuje doklad {documents}, ktorý nevznikol pri fakturácii mesiaca. Ponechajte ho alebo "
    "obdobie odovzdajte fakturácii.",
)
CLERKS_AMENDMENT = Cause(
    "left-out-clerks-amendment",
    "100",
    en="The invoice was corrected or cancelled by {documents}, which the run did not make. Leave that as it "
    "is, or hand the period to the run.",
    sk="Faktúru opravuje alebo stornuje doklad {documents}, ktorý nevznikol pri fakturácii mesiaca. "
    "Ponechajte ho alebo obdobie odovzdajte fakturácii.",
)
NEVER_READ = Cause(
    "left-out-never-read",
    "100",
    en="There are no readings with which to compare the invoice {document}. Send the meter's state.",
    sk="Chýba odpočet, s ktorým by sa dala porovnať faktúra {document}. Odošlite stav elektromera.",
)
ILLEGIBLE = Cause(
    "left-out-illegible",
    "100",
    en="The lines of {document} cannot be read, so the run cannot correct or cancel it. Have the system that "
    "sent it cancel it.",
    sk="Riadky dokladu {document} sa nedajú prečítať, preto ho fakturácia nemôže opraviť ani stornovať. "
    "Stornujte ho v systéme, ktorý ho odoslal.",
)
MONTH_NOT_BEGUN = Cause(
    "run-month-not-begun",
    "116",
    en="The days {days} have not come yet, so they are billed in advance. Check the month and the year.",
    sk="Obdobie {days} sa ešte nezačalo, preto sa fakturuje vopred. Skontrolujte mesiac a rok.",
)


def joined(findings: Iterable[Finding]) -> Text:
    """Return the findings' texts as one, each only once."""
    texts = list(dict.fromkeys(each.text for each in findings))
    return Text(en=" ".join(each.en for each in texts), sk=" ".join(each.sk for each in texts))
