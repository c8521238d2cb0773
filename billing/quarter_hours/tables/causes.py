"""The causes of errors and warnings about the shape, times and values of a wide table."""

from tsvd import Cause

NO_TABLE = Cause(
    "wide-table-not-found",
    "003",
    en="No table of quarter-hours was found. It needs either dates with times on the left and a column for "
    "each OOM, or a row for each day under a header of the day's 96 times. Write dates as in 31.1.2026.",
    sk="Nenašla sa tabuľka štvrťhodín. Musí mať buď vľavo dátumy s časmi a stĺpec pre každé OOM, "
    "alebo riadok pre každý deň pod hlavičkou s 96 časmi dňa. Dátumy píšte v tvare 31.1.2026.",
)
A_TEMPLATE = Cause(
    "wide-table-is-the-template",
    "003",
    en="This is the template of quarter-hours, with a row for each value. Upload it under “Upload messages”.",
    sk="Toto je šablóna štvrťhodinových hodnôt s riadkom pre každú hodnotu. Nahrajte ju cez „Nahrať správy“.",
)
A_WIDE_TABLE = Cause(
    "wide-table-goes-elsewhere",
    "003",
    en="This is a wide table of quarter-hours. Upload it under “Table of quarter-hours” in the menu, "
    "or by “isfu upload quarter-hours”.",
    sk="Toto je široká tabuľka štvrťhodín. Nahrajte ju v ponuke cez „Tabuľka štvrťhodín“ "
    "alebo príkazom „isfu upload quarter-hours“.",
)
SKIPPED_SHEET = Cause(
    "wide-sheet-skipped",
    "003",
    en="The sheet has no table of quarter-hours and was not read.",
    sk="Hárok neobsahuje tabuľku štvrťhodín, preto sa nenačítal.",
)
TOTALS_COLUMN = Cause(
    "wide-totals-column",
    "003",
    en="The column “{value}” was taken for a total and was not read.",
    sk="Stĺpec „{value}“ sa považuje za súčet, preto sa nenačítal.",
)
TEXT_COLUMN = Cause(
    "wide-text-column",
    "003",
    en="The column “{value}” has no numbers and was not read.",
    sk="Stĺpec „{value}“ neobsahuje čísla, preto sa nenačítal.",
)
NO_TIME = Cause(
    "wide-no-time",
    "107",
    en="These values have no date or time. Fill it in, or delete them.",
    sk="Tieto hodnoty nemajú dátum alebo čas. Doplňte ho alebo ich vymažte.",
)
NOT_A_CLOCK = Cause(
    "wide-not-a-time-of-day",
    "116",
    en="“{value}” is not a quarter-hour of the day. Write it as in 13:45.",
    sk="„{value}“ nie je štvrťhodina dňa. Napíšte ju v tvare 13:45.",
)
PART_OF_A_DAY = Cause(
    "wide-part-of-a-day",
    "116",
    en="The quarter-hours from {start} to {end} are missing from this day. Add them, "
    "or check whether the times are starts or ends.",
    sk="V tomto dni chýbajú štvrťhodiny od {start} do {end}. Doplňte ich "
    "alebo skontrolujte, či sú časy začiatkami alebo koncami štvrťhodín.",
)
TIME_OUT_OF_TURN = Cause(
    "wide-time-out-of-turn",
    "116",
    en="The time {expected} belongs here, not “{value}”. Check that no time is missing or doubled, "
    "and whether the times are starts or ends.",
    sk="Sem patrí čas {expected}, nie „{value}“. Skontrolujte, či niektorý čas nechýba alebo sa neopakuje "
    "a či sú časy začiatkami alebo koncami štvrťhodín.",
)
EMPTY_CELLS = Cause(
    "wide-values-missing",
    "102",
    en="A value is missing here (on {day}: {count} in all). Fill it in; if nothing was drawn, write 0.",
    sk="Tu chýba hodnota (v dni {day} spolu {count}). Doplňte ju; ak nebol odber, napíšte 0.",
)
WRONG_COUNT = Cause(
    "wide-day-other-count",
    "102",
    en="The day {day} has {expected} quarter-hours, but the number of its values is {count}. A day has 96, "
    "but 92 when summer time starts and 100 when it ends.",
    sk="Deň {day} má {expected} štvrťhodín, ale počet jeho hodnôt je {count}. Deň ich má 96, "
    "pri prechode na letný čas 92 a na zimný 100.",
)
DAY_REPEATED = Cause(
    "wide-day-repeated",
    "118",
    en="The day {day} is already at {other}. Keep only one of the two.",
    sk="Deň {day} už je v bunke {other}. Ponechajte len jeden z nich.",
)
DAYS_MISSING = Cause(
    "wide-days-missing",
    "102",
    en="Days are missing before this one: {period}. Add them.",
    sk="Pred týmto dňom chýbajú dni {period}. Doplňte ich.",
)
VALUE_TOO_LARGE = Cause(
    "wide-value-too-large",
    "100",
    en="“{value}” is too large for one quarter-hour. Check that the table holds no meter states.",
    sk="Hodnota „{value}“ je na jednu štvrťhodinu priveľká. "
    "Skontrolujte, či v tabuľke nie sú stavy elektromera.",
)
