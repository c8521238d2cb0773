"""The messages in the files of one upload: kept packed, and unpacked a slice at a time."""

import pickle
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

import tsvd
from messages_app.digests import fingerprint
from messages_app.models import Body, Channel
from messages_app.submissions import Submission
from messages_app.uploads.corrections import Corrections
from messages_app.workbooks import Composer, Outline, invoices, outline_workbook
from messages_app.workbooks.grouping import Key
from spreadsheets.files.sheet import MAX_ROWS
from spreadsheets.findings import FindingList
from spreadsheets.importers import Progress, Upload, claim_on, inspected, of_rows
from spreadsheets.reader.causes import NO_TABLE
from spreadsheets.reader.packed import column_of

# A slice holds about a thousand invoices of ten lines. The checks load its points' whole history.
_WEIGHT_OF_A_SLICE = 20_000
# A line weighs 1.
_WEIGHT_OF_A_MESSAGE = 10
_XML_BYTES_A_LINE = 1_000

SPLIT = tsvd.Cause(
    "message-in-several-files",
    "100",
    en="This message has different rows in several files: {files}. Put all its rows into one.",
    sk="Táto správa má rôzne riadky vo viacerých súboroch: {files}. Dajte všetky jej riadky do jedného.",
)


@dataclass(frozen=True, slots=True)
class _InWorkbook:
    outline: Outline
    file: str
    is_read_whole: bool

    @property
    def point(self) -> str | None:
        return self.outline.group.key[2]

    @property
    def lines(self) -> int:
        return len(self.outline.group.rows)


@dataclass(frozen=True, slots=True)
class _InXml:
    point: str
    lines: int
    # The message with its findings and its body. Unpickling takes a fifth of the time of parsing again.
    pickled: bytes
    file: str

    def submission(self) -> Submission:
        message, warnings, body = pickle.loads(self.pickled)  # noqa: S301 (made by this process)
        return Submission(message=message, channel=Channel.XML, xml=body, warnings=warnings, file=self.file)


class UploadContents:
    def __init__(self, *, sender: str, now: datetime) -> None:
        # The findings of whole files, of cells, and of XML that could not be read.
        self.findings: list[tsvd.Finding] = []
        # How many messages the files stand for, whether or not they can be built.
        self.count = 0
        # The kind of upload that one of the files belongs to instead, if any.
        self.other_kind = ""
        self._entries: list[_InWorkbook | _InXml] = []
        self._sender, self._now, self._rows_left = sender, now, MAX_ROWS

    def add_workbook(self, upload: Upload, *, progress: Progress) -> None:
        found = outline_workbook(*upload, progress=of_rows(progress), most_rows=self._rows_left)
        is_no_template = any(each.cause == NO_TABLE.name for each in found.findings)
        if is_no_template and (claim := claim_on(upload)):
            self.other_kind, misplaced = claim
            self.findings.append(misplaced)
            return
        self._rows_left -= sum(len(each.group.rows) for each in found.outlines)
        self._entries += (_InWorkbook(each, upload.name, found.is_complete) for each in found.outlines)
        self.findings += found.findings
        self.count += found.count

    def add_xml(self, upload: Upload, *, progress: Progress) -> None:
        for name, xml, message, findings in inspected(upload, progress):
            self.count += 1
            if message is None:
                self.findings += findings
            else:
                pickled = pickle.dumps((message, findings, Body.holding(xml)))
                self._entries.append(_InXml(message.point, len(xml) // _XML_BYTES_A_LINE, pickled, name))

    def slices(
        self, findings: FindingList, progress: Progress, corrections: Corrections | None = None
    ) -> Iterator[list[Submission]]:
        """Yield the submissions in slices, each with all the messages of its OOM in file order.

        A faulty message is left out, and only adds to ``findings``. Without ``corrections`` to work out its
        differences, a correction that gives only the right values is faulty.
        """
        composer, parts = Composer(sender=self._sender, now=self._now), self._by_points()
        for done, entries in enumerate(parts):
            progress(done / len(parts))
            if corrections:
                yield corrections.work_out(_unpacked([*map(_as_meant, entries)], composer, findings))
            else:
                yield _unpacked(entries, composer, findings)

    def _by_points(self) -> list[list[_InWorkbook | _InXml]]:
        weights: Counter[str | None] = Counter()
        for entry in self._entries:
            weights[entry.point] += _WEIGHT_OF_A_MESSAGE + entry.lines
        parts: list[list[_InWorkbook | _InXml]] = []
        part_of, room = {}, 0
        for point, weight in weights.items():
            if room <= 0:
                parts.append([])
                room = _WEIGHT_OF_A_SLICE
            part_of[point] = parts[-1]
            room -= weight
        for entry in self._entries:
            part_of[entry.point].append(entry)
        return parts


def _as_meant(entry: _InWorkbook | _InXml) -> _InWorkbook | _InXml:
    """Return the entry with the recipe for right values, if it is a correction that states no differences."""
    if isinstance(entry, _InWorkbook) and entry.outline.recipe is invoices.RECIPE:
        group = entry.outline.group
        if invoices.gives_right_values(group.key[0], column_of(group.rows, "kind")):
            return replace(entry, outline=Outline(invoices.RIGHT_VALUES, group))
    return entry


def _unpacked(
    entries: Sequence[_InWorkbook | _InXml], composer: Composer, findings: FindingList
) -> list[Submission]:
    submissions = []
    files: defaultdict[Key, list[str]] = defaultdict(list)
    for entry in entries:
        if isinstance(entry, _InXml):
            submissions.append(entry.submission())
            continue
        files[entry.outline.group.key].append(entry.file)
        faults: list[tsvd.Finding] = []
        composed = composer.compose(entry.outline, faults)
        if composed and entry.is_read_whole:
            submissions.append(Submission.composed(composed, channel=Channel.WORKBOOK))
        else:
            findings.extend(faults)
    return _without_split_messages(submissions, files, findings)


def _without_split_messages(
    submissions: Sequence[Submission], files: dict[Key, list[str]], findings: FindingList
) -> list[Submission]:
    """Return the submissions without those that have different rows in several workbooks.

    Those may be the halves of one message, and get an error. Exact copies are merely repeats.
    """
    shared = defaultdict(list)
    for submission in submissions:
        message = submission.message
        key = (message.transaction, message.access_ref, message.point)
        if submission.xml is None and len(files[key]) > 1:
            shared[key].append(submission)
    split: set[int] = set()
    for key, parts in shared.items():
        if len(parts) < len(files[key]) or len({fingerprint(each.message) for each in parts}) > 1:
            findings.extend(
                SPLIT.error(each.place("document"), files=", ".join(files[key])) for each in parts
            )
            split.update(map(id, parts))
    return [each for each in submissions if id(each) not in split]
