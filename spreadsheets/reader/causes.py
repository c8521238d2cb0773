"""The causes of errors and warnings about a table as a whole."""

from tsvd import Cause

NO_TABLE = Cause(
    "table-not-found",
    "003",
    en="The file has no table with the headers of a template ({layouts}). Copy the data into the template.",
    sk="V súbore nie je tabuľka s hlavičkou podľa šablóny ({layouts}). Skopírujte údaje do šablóny.",
)
NO_ROWS = Cause(
    "table-empty",
    "102",
    en="There are no data under the headers. Fill in at least one row.",
    sk="Pod hlavičkou nie sú žiadne údaje. Vyplňte aspoň jeden riadok.",
)
MISSING_COLUMN = Cause(
    "table-missing-column",
    "107",
    en="The table looks like “{layout}” but lacks the required column “{header}”. Add it.",
    sk="Tabuľka vyzerá ako „{layout}“, ale chýba v nej povinný stĺpec „{header}“. Doplňte ho.",
)
MISSPELT_HEADER = Cause(
    "table-misspelt-header",
    "003",
    en="The header “{value}” is close to “{header}”. Rename it so; if it means something else, "
    "give it a clearly different name.",
    sk="Nadpis „{value}“ sa podobá na „{header}“. Opravte ho; ak znamená niečo iné, "
    "pomenujte stĺpec zreteľne inak.",
)
REPEATED_HEADER = Cause(
    "table-repeated-header",
    "118",
    en="The column “{header}” is in the table more than once. Keep only one.",
    sk="Stĺpec „{header}“ je v tabuľke viackrát. Ponechajte len jeden.",
)
UNKNOWN_COLUMN = Cause(
    "table-unknown-column",
    "003",
    en="The column “{value}” is not in the template and was not read.",
    sk="Stĺpec „{value}“ nie je v šablóne, preto sa nenačítal.",
)
UNNAMED_COLUMN = Cause(
    "table-unnamed-column",
    "003",
    en="This column has no header, so “{value}” and whatever is below it were not read.",
    sk="Tento stĺpec nemá nadpis, preto sa hodnota „{value}“ ani hodnoty pod ňou nenačítali.",
)
SHIFTED_ROW = Cause(
    "csv-shifted-row",
    "003",
    en="The row has more values than the header has columns, so they may have shifted. "
    "Put any value that holds “{delimiter}” in quotation marks.",
    sk="Riadok má viac hodnôt ako hlavička stĺpcov, takže sa mohli posunúť. "
    "Hodnotu, ktorá obsahuje „{delimiter}“, dajte do úvodzoviek.",
)
CUT_SHORT = Cause(
    "csv-cut-short",
    "003",
    en="The last row has fewer values than the header, so the file may be cut short. Save it again.",
    sk="Posledný riadok má menej hodnôt ako hlavička, súbor môže byť neúplný. Uložte ho znova.",
)
MARK_ASSUMED = Cause(
    "csv-decimal-mark-assumed",
    "100",
    en="“{value}” and all like it were read as decimal numbers, though nothing in the file proves that. "
    "If they are thousands, write them without the separator.",
    sk="„{value}“ a podobné hodnoty sa načítali ako desatinné čísla, hoci to v súbore nič nepotvrdzuje. "
    "Ak ide o tisíce, napíšte ich bez oddeľovača.",
)
TOTALS_ROW = Cause(
    "table-totals-row",
    "003",
    en="The row “{value}” was taken for a total and was not read.",
    sk="Riadok „{value}“ sa považuje za súčet, preto sa nenačítal.",
)
STRAY_ROW = Cause(
    "table-stray-row",
    "107",
    en="The row holds nothing but “{value}”. Fill it in or delete it.",
    sk="V riadku je len „{value}“. Doplňte ho alebo ho vymažte.",
)
ROW_ABOVE_HEADER = Cause(
    "table-row-above-header",
    "003",
    en="This row is above the headers and was not read. If it holds data, move it below them.",
    sk="Tento riadok je nad hlavičkou, preto sa nenačítal. Ak obsahuje údaje, presuňte ho pod ňu.",
)
SKIPPED_SHEET = Cause(
    "table-sheet-skipped",
    "003",
    en="The sheet has no headers of a template and was not read.",
    sk="Hárok nemá hlavičku podľa šablóny, preto sa nenačítal.",
)
HIDDEN_SHEET = Cause(
    "table-hidden-sheet",
    "003",
    en="The sheet is hidden, but was read. Delete it if its data do not belong here.",
    sk="Hárok je skrytý, no načítal sa. Ak jeho údaje do súboru nepatria, odstráňte ho.",
)
HIDDEN_ROWS = Cause(
    "table-hidden-rows",
    "003",
    en="Hidden or filtered rows were read too ({count} in all, this is the first). "
    "Delete them if they do not belong here.",
    sk="Načítali sa aj skryté alebo odfiltrované riadky (spolu {count}, toto je prvý). "
    "Ak do súboru nepatria, odstráňte ich.",
)
TOO_MANY_ROWS = Cause(
    "upload-too-many-rows",
    "118",
    en="Here the upload's sheets and files together pass the limit of 500,000 rows. Upload them in parts.",
    sk="Tu hárky a súbory spolu prekračujú hranicu 500 000 riadkov. Nahrajte ich po častiach.",
)
TOO_MANY_ERRORS = Cause(
    "table-too-many-errors",
    "118",
    en="Reading stopped here, after {limit} findings. Mend them and upload the file again.",
    sk="Načítanie sa tu zastavilo po {limit} zisteniach. Opravte ich a nahrajte súbor znova.",
)
