"""What the preview of a summary invoice warns of, or refuses it for."""

from tsvd import Cause

NUMBER_TAKEN = Cause(
    "summary-number-taken",
    "100",
    en="The number {number} is that of the summary invoice for {supplier}. Give another one.",
    sk="Číslo {number} už má súhrnná faktúra pre dodávateľa {supplier}. Zadajte iné.",
)
TOO_MANY_DOCUMENTS = Cause(
    "summary-too-large",
    "100",
    en="There are {count} documents, and one summary holds at most {most}. Choose an earlier cut-off.",
    sk="Počet dokladov je {count}, no súhrnná faktúra ich pojme najviac {most}. Zvoľte skoršiu uzávierku.",
)
TOTAL_TOO_LARGE = Cause(
    "summary-total-too-large",
    "100",
    en="The total is too large to be real. Find the wrong document among the sent messages, and cancel it.",
    sk="Súčet je nereálne vysoký. Nájdite chybný doklad medzi odoslanými správami a stornujte ho.",
)
ILLEGIBLE = Cause(
    "summary-illegible-document",
    "100",
    en="Its amount cannot be read, so it adds nothing. Send a legible invoice in its place.",
    sk="Jeho sumu nemožno prečítať, preto nič nepridáva. Pošlite namiesto neho čitateľný doklad.",
)
OTHER_CURRENCY = Cause(
    "summary-other-currency",
    "100",
    en="It is not in euros, so it adds nothing. It has to be settled separately.",
    sk="Nie je v eurách, preto nič nepridáva. Treba ho vyrovnať osobitne.",
)
TOTAL_DIFFERS = Cause(
    "summary-total-differs",
    "100",
    en="Its stated total is not the sum of its lines. The total counts; the difference is under {item}.",
    sk="Uvedený súčet nezodpovedá jeho riadkom. Započíta sa súčet; rozdiel je v položke {item}.",
)
SURCHARGES = Cause(
    "summary-surcharges",
    "100",
    en="It has surcharges on top of its lines. They are not in the balance, and so not in the summary.",
    sk="Má príplatky nad rámec riadkov. Nie sú v salde, a teda ani v súhrnnej faktúre.",
)
NO_VAT = Cause(
    "summary-no-vat",
    "100",
    en="Some documents give no VAT rate. Their lines bear no VAT in the summary either.",
    sk="Niektoré doklady neuvádzajú sadzbu DPH. Ich riadky sú bez DPH aj v súhrnnej faktúre.",
)
NO_E_INVOICE = Cause(
    "summary-no-e-invoice",
    "100",
    en="Billing details are missing. The summary will have no e-invoice until they are added to it.",
    sk="Chýbajú fakturačné údaje. Kým ich do súhrnnej faktúry nedoplníte, nebude mať e-faktúru.",
)
