"""What can be wrong with an operator's list, or keep it from being compared."""

from tsvd import Cause

ONE_AT_A_TIME = Cause(
    "reconciliation-one-file",
    "003",
    en="One list is reconciled at a time. Upload one summary invoice or one table.",
    sk="Naraz možno odsúhlasiť len jeden zoznam. Nahrajte jednu súhrnnú faktúru alebo jednu tabuľku.",
)
NOT_A_SUMMARY = Cause(
    "reconciliation-not-a-summary",
    "003",
    en="This is a message of type {value}. Upload a summary invoice ({code}) or a table of documents.",
    sk="Toto je správa typu {value}. Nahrajte súhrnnú faktúru ({code}) alebo tabuľku dokladov.",
)
OTHER_SUPPLIER = Cause(
    "reconciliation-other-supplier",
    "003",
    en="The summary invoice is addressed to {value}, but you act for {own}. Ask the operator for yours.",
    sk="Súhrnná faktúra je určená pre {value}, ale vy konáte za {own}. "
    "Vyžiadajte si od prevádzkovateľa svoju.",
)
OTHER_CURRENCY = Cause(
    "reconciliation-other-currency",
    "003",
    en="The summary invoice is in {value}. Only euros can be reconciled.",
    sk="Súhrnná faktúra je v mene {value}. Odsúhlasiť možno len sumy v eurách.",
)
UNKNOWN_OPERATOR = Cause(
    "reconciliation-unknown-operator",
    "003",
    en="The sender {value} is not an operator known to the portal, so there is nothing to compare with.",
    sk="Odosielateľ {value} nie je prevádzkovateľ evidovaný v portáli, preto faktúru nie je s čím porovnať.",
)
OTHER_OPERATOR = Cause(
    "reconciliation-other-operator",
    "003",
    en="The summary invoice is from {value}. It was compared with that operator's messages.",
    sk="Súhrnnú faktúru vystavil prevádzkovateľ {value}. Porovnala sa s jeho správami.",
)
WHICH_OPERATOR = Cause(
    "reconciliation-which-operator",
    "003",
    en="The document numbers do not show whose list this is. Check their column, or choose the operator.",
    sk="Z čísel dokladov nevyplýva, čí je to zoznam. Skontrolujte ich stĺpec alebo vyberte prevádzkovateľa.",
)
WHICH_DAYS = Cause(
    "reconciliation-which-days",
    "003",
    en="The list does not show which days it is for. Enter the period or the days of acceptance.",
    sk="Zo zoznamu nevyplýva, za ktoré dni je. Zadajte obdobie alebo dni prijatia.",
)
NO_TABLE = Cause(
    "reconciliation-no-table",
    "003",
    en="The file has no table. It needs a column of document numbers and a column of amounts.",
    sk="V súbore nie je tabuľka. Musí mať stĺpec s číslami dokladov a stĺpec so sumami.",
)
WHICH_COLUMNS = Cause(
    "reconciliation-which-columns",
    "003",
    en="The document numbers or the amounts were not found. Choose their columns.",
    sk="Nenašli sa čísla dokladov alebo sumy. Vyberte ich stĺpce.",
)
NOTE = Cause(
    "reconciliation-note",
    "100",
    en="The row “{value}” was taken for a note and was not read.",
    sk="Riadok „{value}“ sa považuje za poznámku a nenačítal sa.",
)
TOTAL_DIFFERS = Cause(
    "reconciliation-total-differs",
    "100",
    en="This total is {value}, but the rows above it add up to {expected}. The rows were used. "
    "Ask the operator whether the list is whole.",
    sk="Tento súčet je {value}, ale riadky nad ním dávajú {expected}. Použili sa riadky. "
    "Overte si u prevádzkovateľa, či je zoznam úplný.",
)
BACKWARD_PERIOD = Cause(
    "reconciliation-backward-period",
    "100",
    en="The period ends before it starts. Mend the dates, or do not read their columns.",
    sk="Obdobie sa končí skôr, ako sa začína. Opravte dátumy alebo ich stĺpce nenačítavajte.",
)
OTHER_SHEET = Cause(
    "reconciliation-other-sheet",
    "100",
    en="This sheet seems to list documents too, but under other headers, so it was not read.",
    sk="Aj tento hárok zrejme obsahuje doklady, ale má iné hlavičky, preto sa nenačítal.",
)
