from zipfile import ZIP_BZIP2, ZIP_STORED

import pytest

import tsvd
from tests.tsvd.documents import zipped
from tsvd import archives

ONE = zipped({"a.xml": "<a>content</a>"}, ZIP_STORED)
FLAGS, SIZE = 8, 24


def with_entry(archive, offset, content):
    """With some bytes of the first entry of its directory overwritten."""
    start = archive.index(b"PK\x01\x02") + offset
    return archive[:start] + content + archive[start + len(content) :]


def refusal(data):
    with pytest.raises(tsvd.InvalidInputError) as raised:
        list(tsvd.unpack("in.zip", data))
    return [(finding.cause, finding.code, finding.place.file) for finding in raised.value.findings]


def test_a_plain_file_yields_itself():
    assert list(tsvd.unpack("a.xml", b"<a/>")) == [("a.xml", b"<a/>")]


def test_an_archive_yields_its_xml_in_order_without_the_litter():
    names = ["z.xml", "január/", "január/A.XML", "__MACOSX/z.xml", "._z.xml", ".DS_Store", "x\\Thumbs.db"]

    assert list(tsvd.unpack("in.zip", zipped({name: name for name in names}))) == [
        ("in.zip/z.xml", b"z.xml"),
        ("in.zip/január/A.XML", "január/A.XML".encode()),
    ]


def test_an_archive_is_known_by_its_content_whatever_its_name():
    assert [name for name, _ in tsvd.unpack("attachment", ONE)] == ["attachment/a.xml"]


REFUSALS = [
    (b"", "zip-broken", "008", "in.zip"),
    (ONE[:-10], "zip-broken", "008", "in.zip"),
    (ONE.replace(b"content", b"changed"), "zip-broken", "008", "in.zip/a.xml"),
    (with_entry(zipped({"a.xml": "a" * 9999}), SIZE, b"\x05\x00"), "zip-broken", "008", "in.zip/a.xml"),
    (with_entry(ONE, FLAGS, b"\x01"), "zip-encrypted", "008", "in.zip"),
    (zipped({"a.xml": "<a/>"}, ZIP_BZIP2), "zip-method", "008", "in.zip"),
    (zipped({}), "zip-empty", "006", "in.zip"),
    (zipped({"folder/": ""}), "zip-empty", "006", "in.zip"),
    (zipped({"b.zip": ONE}), "zip-nested", "007", "in.zip/b.zip"),
    (zipped({"b.xml": ONE}), "zip-nested", "007", "in.zip/b.xml"),
    (zipped({"a.xml": "<a/>", "b.pdf": "%PDF"}), "zip-member-not-xml", "007", "in.zip/b.pdf"),
    (
        with_entry(ONE, SIZE, (101 * 2**20).to_bytes(4, "little")),
        "zip-member-too-large",
        "008",
        "in.zip/a.xml",
    ),
    (with_entry(ONE, SIZE, (2**30 + 1).to_bytes(4, "little")), "zip-too-large", "008", "in.zip"),
]


@pytest.mark.parametrize(("data", "cause", "code", "file"), REFUSALS, ids=[row[1] for row in REFUSALS])
def test_an_unusable_archive_is_refused_with_its_cause(data, cause, code, file):
    assert refusal(data) == [(cause, code, file)]


def test_an_archive_with_too_many_members_is_refused(monkeypatch):
    monkeypatch.setattr(archives, "MOST_MEMBERS", 1)

    assert refusal(zipped({"a.xml": "", "b.xml": ""})) == [("zip-too-many-members", "006", "in.zip")]


@pytest.mark.parametrize("byte", [b"\x00", b"\x7f", b"\xff"])
def test_damage_at_any_byte_gives_the_right_content_or_a_refusal(byte):
    archive = zipped({"a.xml": "<a>content</a>"})
    for position in range(len(archive)):
        try:
            members = list(tsvd.unpack("in.zip", archive[:position] + byte + archive[position + 1 :]))
        except tsvd.InvalidInputError:
            continue
        assert members == [("in.zip/a.xml", b"<a>content</a>")]
