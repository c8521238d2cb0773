"""Everything that can be wrong with an XML message, each with its APERAK code."""

from tsvd.findings import Cause

# The document

NOT_XML = Cause(
    "not-xml",
    "002",
    en="The file is not well-formed XML ({reason}). Export it again from the system that made it.",
    sk="Súbor nie je správne zostavený XML dokument ({reason}). Exportujte ho znova zo zdrojového systému.",
)
WRONG_ENCODING = Cause(
    "wrong-encoding",
    "002",
    en="The file is not in the encoding that it declares. Save it as UTF-8, or name the real encoding "
    "in its XML declaration.",
    sk="Súbor nie je v kódovaní, ktoré uvádza. Uložte ho v UTF-8 alebo v deklarácii XML uveďte skutočné "
    "kódovanie.",
)
MISDECLARED = Cause(
    "xml-misdeclared",
    "002",
    en="The file seems to be UTF-8 but declares another encoding, which garbles its accents. Declare UTF-8.",
    sk="Súbor je zrejme v UTF-8, no uvádza iné kódovanie, čo skomolí diakritiku. Uveďte v ňom UTF-8.",
)
TOO_MANY_NODES = Cause(
    "xml-too-many-elements",
    "118",
    en="The document has more than {most} elements. Split its data into several messages.",
    sk="Dokument má viac ako {most} elementov. Rozdeľte jeho údaje do viacerých správ.",
)
BEYOND_PARSER = Cause(
    "xml-too-deep-or-long",
    "002",
    en="Elements are nested more than 256 deep here, or one text is longer than 10 MB.",
    sk="Elementy sú tu vnorené hlbšie ako 256 úrovní alebo má jeden text viac ako 10 MB.",
)
DOCTYPE = Cause(
    "doctype",
    "003",
    en="A message must not have a DOCTYPE declaration. Remove it.",
    sk="Správa nesmie obsahovať deklaráciu DOCTYPE. Odstráňte ju.",
)
UNKNOWN_FORMAT = Cause(
    "unknown-format",
    "003",
    en="The root element is “{name}”. It must be one of: {allowed}.",
    sk="Koreňový element je „{name}“. Musí to byť jeden z týchto: {allowed}.",
)
UNKNOWN_TRANSACTION = Cause(
    "unknown-transaction",
    "100",
    en="The transaction code “{value}” is not supported. In {format}, use one of: {allowed}.",
    sk="Číslo transakcie „{value}“ nie je podporované. Vo formáte {format} použite jedno z týchto: "
    "{allowed}.",
)
WRONG_FORMAT = Cause(
    "wrong-format-for-transaction",
    "004",
    en="Transaction {value} is sent as {expected}, not as {format}. Correct the code or the format.",
    sk="Transakcia {value} sa posiela vo formáte {expected}, nie {format}. Opravte jej číslo alebo formát.",
)
TOO_MANY_FINDINGS = Cause(
    "too-many-findings",
    "999",
    en="Only the first {most} findings of this severity are listed. Correct them and check the file again.",
    sk="Uvedených je len prvých {most} zistení tejto závažnosti. Opravte ich a skontrolujte súbor znova.",
)

# Segments and fields

SEGMENT_MISSING = Cause(
    "segment-missing",
    "102",
    en="The mandatory segment {segment} is missing. Add it.",
    sk="Chýba povinný segment {segment}. Doplňte ho.",
)
SEGMENT_EMPTY = Cause(
    "segment-empty",
    "107",
    en="The segment {segment} has no fields. Fill them in.",
    sk="Segment {segment} neobsahuje žiadne polia. Doplňte ich.",
)
SEGMENT_REPEATED = Cause(
    "segment-repeated",
    "118",
    en="The segment {segment} occurs too often here; the limit is {most}. Remove the extra ones.",
    sk="Segment {segment} sa tu opakuje priveľakrát, povolený počet je {most}. Nadbytočné odstráňte.",
)
FIELD_MISSING = Cause(
    "field-missing",
    "107",
    en="The mandatory field {field} of the segment {segment} is missing or empty. Fill it in.",
    sk="Povinné pole {field} v segmente {segment} chýba alebo je prázdne. Vyplňte ho.",
)
FIELD_REPEATED = Cause(
    "field-repeated",
    "117",
    en="The field {field} occurs more than once in its segment. Keep the right one only.",
    sk="Pole {field} je v segmente uvedené viackrát. Ponechajte len to správne.",
)
ELEMENT_IN_FIELD = Cause(
    "element-in-field",
    "117",
    en="The field {field} holds another element. It must hold only its value.",
    sk="Pole {field} obsahuje ďalší element. Smie obsahovať len svoju hodnotu.",
)
STRAY_TEXT = Cause(
    "stray-text",
    "117",
    en="The text “{value}” stands outside any field. Move it into its field or remove it.",
    sk="Text „{value}“ nie je v žiadnom poli. Presuňte ho do príslušného poľa alebo ho odstráňte.",
)
OUT_OF_ORDER = Cause(
    "out-of-order",
    "117",
    en="The element {name} is out of order. Move it before {other}.",
    sk="Element {name} je v nesprávnom poradí. Presuňte ho pred {other}.",
)
UNKNOWN_ELEMENT = Cause(
    "unknown-element",
    "117",
    en="The element {name} is not known here. It stays in the file but is not read. "
    "Check its name and place.",
    sk="Element {name} na tomto mieste nepoznáme. V súbore zostane, ale nenačíta sa. "
    "Skontrolujte jeho názov a umiestnenie.",
)
UNKNOWN_ATTRIBUTE = Cause(
    "unknown-attribute",
    "117",
    en="The attribute {name} stays in the file but is not read. Values belong in elements.",
    sk="Atribút {name} v súbore zostane, ale nenačíta sa. Hodnoty patria do elementov.",
)

# Values

TOO_LONG = Cause(
    "value-too-long",
    "100",
    en="The value “{value}” is too long for the field {field}. Shorten it to a length of {most}.",
    sk="Hodnota „{value}“ je pre pole {field} pridlhá. Skráťte ju na dĺžku najviac {most}.",
)
CONTROL_CHARACTER = Cause(
    "control-character",
    "100",
    en="The value “{value}” in the field {field} has a line break or another control character. Remove it.",
    sk="Hodnota „{value}“ v poli {field} obsahuje zlom riadka alebo iný riadiaci znak. Odstráňte ho.",
)
REPEAT_DIFFERS = Cause(
    "repeat-differs",
    "118",
    en="The segment {segment} occurs again with other values. The portal reads the first one; check that "
    "it is the right one.",
    sk="Segment {segment} sa opakuje s inými hodnotami. Portál číta prvý z nich; skontrolujte, "
    "či je správny.",
)
SURROUNDING_SPACE = Cause(
    "surrounding-space",
    "100",
    en="The value “{value}” in the field {field} starts or ends with a space. Remove it.",
    sk="Hodnota „{value}“ v poli {field} sa začína alebo končí medzerou. Odstráňte ju.",
)
CODE_NOT_ALLOWED = Cause(
    "code-not-allowed",
    "001",
    en="The value “{value}” is not allowed in the field {field}. Use one of: {allowed}.",
    sk="Hodnota „{value}“ nie je v poli {field} povolená. Použite jednu z týchto: {allowed}.",
)
MALFORMED_NUMBER = Cause(
    "number-malformed",
    "100",
    en="“{value}” in the field {field} is not a well-formed number. Write it like -1234.5: with a decimal "
    "point and without spaces, a plus sign or leading zeros. Zero has no sign.",
    sk="„{value}“ v poli {field} nie je správne zapísané číslo. Zapíšte ho v tvare -1234.5: s desatinnou "
    "bodkou, bez medzier, znamienka plus a úvodných núl. Nula nemá znamienko.",
)
MALFORMED_COUNT = Cause(
    "count-malformed",
    "100",
    en="“{value}” in the field {field} must be a whole number without a sign or leading zeros.",
    sk="„{value}“ v poli {field} musí byť celé číslo bez znamienka a úvodných núl.",
)
TOO_MANY_DECIMALS = Cause(
    "too-many-decimals",
    "100",
    en="The amount {value} in the field {field} has more than two decimal places. Round it to cents.",
    sk="Suma {value} v poli {field} má viac ako dve desatinné miesta. Zaokrúhlite ju na centy.",
)
OVER_SIX_DECIMALS = Cause(
    "over-six-decimals",
    "100",
    en="The number {value} in the field {field} has more than six decimal places. Round it.",
    sk="Číslo {value} v poli {field} má viac ako šesť desatinných miest. Zaokrúhlite ho.",
)
INVALID_DATE = Cause(
    "date-invalid",
    "116",
    en="“{value}” is not a valid date in format {format}. Write an existing date like {example}.",
    sk="„{value}“ nie je platný dátum vo formáte {format}. Zapíšte existujúci dátum v tvare {example}.",
)
YEAR_OUT_OF_RANGE = Cause(
    "year-out-of-range",
    "116",
    en="The year of the date “{value}” must be from {first} to {last}.",
    sk="Rok v dátume „{value}“ musí byť od {first} do {last}.",
)
SKIPPED_TIME = Cause(
    "time-skipped",
    "116",
    en="The time “{value}” does not exist in Slovakia: the clocks went forward at that hour. Correct it.",
    sk="Čas „{value}“ na Slovensku neexistuje, v tú hodinu sa prechádzalo na letný čas. Opravte ho.",
)
NO_SUMMER_TIME = Cause(
    "no-summer-time",
    "116",
    en="The time “{value}” does not exist in Slovakia: summer time was not in force then. Write CET.",
    sk="Čas „{value}“ na Slovensku neexistuje, vtedy neplatil letný čas. Uveďte CET.",
)
PERIOD_REVERSED = Cause(
    "period-reversed",
    "116",
    en="The period must end after it starts, but runs from {start} to {end}. Correct one of the dates.",
    sk="Koniec obdobia musí byť po jeho začiatku, no uvedené je od {start} do {end}. "
    "Opravte jeden z dátumov.",
)
HALF_A_PERIOD = Cause(
    "half-a-period",
    "116",
    en="The line gives only one end of a period, which is not read. Add DTM {qualifier} for the other end.",
    sk="Riadok uvádza len jednu hranicu obdobia, preto sa obdobie nenačíta. Doplňte DTM {qualifier}.",
)

# The envelope

NO_RECIPIENT = Cause(
    "no-recipient",
    "102",
    en="The message has no recipient. Add a NAD segment with ACTION MR and the recipient's EIC.",
    sk="Správa nemá príjemcu. Doplňte segment NAD s hodnotou MR v poli ACTION a s EIC príjemcu.",
)
NO_POINT = Cause(
    "no-point",
    "102",
    en="The message names no metering point. Add a LOC segment with PLACE_QUALIFIER {qualifier} and its EIC.",
    sk="Správa neuvádza žiadne OOM. Doplňte segment LOC s hodnotou {qualifier} v poli PLACE_QUALIFIER "
    "a s EIC OOM.",
)
SEVERAL_POINTS = Cause(
    "several-points",
    "100",
    en="The message is about the metering point {first} but also names {value}. Send one message for each.",
    sk="Správa sa týka OOM {first}, ale uvádza aj {value}. Pre každé OOM pošlite samostatnú správu.",
)
NO_ORIGINAL = Cause(
    "no-original",
    "100",
    en="The message {code} does not say which document it corrects or cancels. Add an RFF segment with "
    "REFERENCEQUALIFIER IVO and the number of the original {original}.",
    sk="Správa {code} neuvádza, ktorý doklad opravuje alebo stornuje. Doplňte segment RFF s hodnotou IVO "
    "v poli REFERENCEQUALIFIER a s číslom pôvodného dokladu {original}.",
)
WRONG_DOCUMENT_NUMBER = Cause(
    "document-number",
    "100",
    en="DOCUMENTNUMBER is “{value}”. It must be the sender's EIC, a dot and REFERENCENUMBER: “{expected}”.",
    sk="DOCUMENTNUMBER je „{value}“. Musí ho tvoriť EIC odosielateľa, bodka a REFERENCENUMBER: „{expected}“.",
)
WRONG_TRAILER_REFERENCE = Cause(
    "trailer-reference",
    "100",
    en="REFNUM is “{value}”. It must repeat REFERENCENUMBER from the segment UNH: “{expected}”.",
    sk="REFNUM je „{value}“. Musí sa zhodovať s REFERENCENUMBER v segmente UNH: „{expected}“.",
)
WRONG_SEGMENT_COUNT = Cause(
    "segment-count",
    "100",
    en="NUMSEG is {value}, but the message has {expected} segments, UNH and UNT included. "
    "Correct the count, or add what is missing.",
    sk="NUMSEG je {value}, ale počet segmentov v správe vrátane UNH a UNT je {expected}. "
    "Opravte počet alebo doplňte, čo chýba.",
)

# Sums

LINE_AMOUNT_DIFFERS = Cause(
    "line-amount-differs",
    "100",
    en="The line's amount is {value}, but quantity × price is {expected}. Check all three.",
    sk="Suma riadka je {value}, ale množstvo × cena je {expected}. Skontrolujte všetky tri hodnoty.",
)
PRICE_DIFFERS = Cause(
    "price-differs",
    "100",
    en="The unit price is {value} in MOA 203 but {expected} in PRI, which is the one read. Make them agree.",
    sk="Jednotková cena je v MOA 203 {value}, ale v PRI {expected}; načíta sa cena z PRI. Zosúlaďte ich.",
)
NET_TOTAL_DIFFERS = Cause(
    "net-total-differs",
    "100",
    en="The total without VAT is {value}, but the lines add up to {expected}. Check the total and the lines.",
    sk="Celková suma bez DPH je {value}, ale súčet riadkov je {expected}. Skontrolujte sumu aj riadky.",
)
PAYABLE_DIFFERS = Cause(
    "payable-differs",
    "100",
    en="The amount payable is {value}, but the lines, VAT and any surcharges, less any advances, come to "
    "{expected}. Check the amount.",
    sk="Suma na úhradu je {value}, ale riadky s DPH a prípadnými príplatkami po odpočítaní záloh dávajú "
    "{expected}. Skontrolujte sumu.",
)
VAT_BASE_DIFFERS = Cause(
    "vat-base-differs",
    "100",
    en="The base of {rate} % VAT is {value}, but the lines with that rate add up to {expected}. "
    "Check the base and the lines' rates.",
    sk="Základ DPH so sadzbou {rate} % je {value}, ale súčet riadkov s touto sadzbou je {expected}. "
    "Skontrolujte základ aj sadzby v riadkoch.",
)
VAT_DIFFERS = Cause(
    "vat-differs",
    "100",
    en="The VAT at {rate} % is {value}, but its base gives {expected}. Check the tax.",
    sk="DPH so sadzbou {rate} % je {value}, ale zo základu vychádza {expected}. Skontrolujte daň.",
)
VAT_NOT_SUMMED = Cause(
    "vat-not-summed",
    "100",
    en="Some lines have {rate} % VAT, but the summary has no TAX segment for that rate. Add it.",
    sk="Niektoré riadky majú DPH so sadzbou {rate} %, ale v súhrne pre ňu chýba segment TAX. Doplňte ho.",
)
VAT_RATE_REPEATED = Cause(
    "vat-rate-repeated",
    "118",
    en="The summary has two TAX segments with the same rate. Merge them into one.",
    sk="Súhrn obsahuje dva segmenty TAX s rovnakou sadzbou. Zlúčte ich do jedného.",
)
CONSUMPTION_DIFFERS = Cause(
    "consumption-differs",
    "100",
    en="The consumption is {value}, but (closing − opening) × multiplier is {expected}. Check the readings.",
    sk="Spotreba je {value}, ale (konečný stav − počiatočný stav) × násobiteľ je {expected}. "
    "Skontrolujte odpočet.",
)
CONTROL_TOTAL_DIFFERS = Cause(
    "control-total-differs",
    "100",
    en="The control total is {value}, but the quantities add up to {expected}. "
    "Check that none is missing or changed.",
    sk="Kontrolný súčet je {value}, ale súčet množstiev je {expected}. "
    "Skontrolujte, či niektoré nechýba alebo sa nezmenilo.",
)
