"""The causes of errors and warnings about a clerk's own sheet."""

from tsvd import Cause

NO_METERS = Cause(
    "sheet-no-meters",
    "107",
    en="The portal knows none of your meters yet. Add them on the pages of their OOM or upload them, "
    "and then check this sheet again.",
    sk="Portál zatiaľ nepozná žiadny váš elektromer. Pridajte ich na stránkach OOM alebo ich nahrajte "
    "a potom túto tabuľku skontrolujte znova.",
)
NO_IDENTITY = Cause(
    "sheet-no-meter-column",
    "107",
    en="No column was recognised as the meter number, or as the EIC or name of the OOM. Choose which it is.",
    sk="Nepodarilo sa rozpoznať stĺpec s číslom elektromera ani s EIC či názvom OOM. Určte, ktorý to je.",
)
NO_STATE_COLUMN = Cause(
    "sheet-no-state-column",
    "107",
    en="No column was recognised as the closing states. Choose which it is.",
    sk="Nepodarilo sa rozpoznať stĺpec s konečnými stavmi. Určte, ktorý to je.",
)
NO_STATES = Cause(
    "sheet-no-states",
    "102",
    en="No closing state is filled in. Fill them in, or choose other columns or sheets.",
    sk="Nie je vyplnený žiadny konečný stav. Vyplňte ich alebo vyberte iné stĺpce či hárky.",
)
MEANING_TWICE = Cause(
    "sheet-meaning-twice",
    "118",
    en="Columns {first} and {second} are both to be read as “{meaning}”. Choose only one of them.",
    sk="Stĺpce {first} a {second} sa majú oba načítať ako „{meaning}“. Vyberte len jeden z nich.",
)
NO_SUCH_HEADER = Cause(
    "sheet-no-such-header",
    "003",
    en="No column has the header or the letter “{value}”.",
    sk="Žiadny stĺpec nemá nadpis ani písmeno „{value}“.",
)
NO_SUCH_MEANING = Cause(
    "sheet-no-such-meaning",
    "003",
    en="A column cannot be read as “{value}”. Use one of: {choices}.",
    sk="Stĺpec sa nedá načítať ako „{value}“. Použite jednu z možností: {choices}.",
)
NO_DAY = Cause(
    "sheet-no-day",
    "107",
    en="Rows have no date of reading ({count} in all, this is the first). Give a date for such rows.",
    sk="Riadkom chýba dátum odpočtu (spolu {count}, toto je prvý). Zadajte dátum pre takéto riadky.",
)
NOBODYS_STATE = Cause(
    "sheet-state-without-meter",
    "107",
    en="The row has a state, but does not say of which meter. Fill that in, or delete the row.",
    sk="V riadku je stav, ale nie je uvedené, ktorého elektromera. Doplňte ho alebo riadok vymažte.",
)
NOTE = Cause(
    "sheet-note-row",
    "003",
    en="The row “{value}” has neither a known meter nor a state. It was taken for a note and was not read.",
    sk="V riadku „{value}“ nie je známy elektromer ani stav. Považuje sa za poznámku, preto sa nenačítal.",
)
BY_VALUES = Cause(
    "sheet-guessed-by-values",
    "003",
    en="Only its values suggest that column {column} is “{meaning}”. Check that it is.",
    sk="Že stĺpec {column} je „{meaning}“, naznačujú len jeho hodnoty. Skontrolujte, či je to tak.",
)
UNEXPLAINED = Cause(
    "sheet-column-not-read",
    "003",
    en="Column {column} holds numbers, and was not read. If they are closing states, choose their register.",
    sk="Stĺpec {column} obsahuje čísla a nenačítal sa. Ak sú to konečné stavy, určte ich register.",
)
SHEET_NOT_READ = Cause(
    "sheet-not-read",
    "003",
    en="No meters with closing states were recognised on this sheet, so it was not read.",
    sk="Na tomto hárku sa nerozpoznali elektromery s konečnými stavmi, preto sa nenačítal.",
)
