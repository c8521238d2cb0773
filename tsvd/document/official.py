"""Enforces the official schemas, where the operator has them."""

from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from tsvd.document.parsing import Element, dialect_of, drop_namespace, parse
from tsvd.document.report import MOST_FINDINGS, Report
from tsvd.findings import Cause, Finding, InvalidInputError

if TYPE_CHECKING:
    from xmlschema import XMLSchema

SCHEMA_VIOLATED = Cause(
    "official-schema",
    "010",
    en="The message does not conform to the official schema {schema}: {reason}",
    sk="Správa nezodpovedá oficiálnej schéme {schema}: {reason}",
)
SCHEMA_UNUSABLE = Cause(
    "official-schema-unusable",
    "999",
    en="The official schema {schema} cannot be loaded, so the message cannot be checked. "
    "Ask the portal's operator to check the folder of schemas.",
    sk="Oficiálnu schému {schema} sa nepodarilo načítať, preto správu nemožno skontrolovať. "
    "Požiadajte prevádzkovateľa portálu, aby skontroloval priečinok so schémami.",
)


def official_schema_findings(data: bytes, *, schema_dir: Path | None) -> tuple[Finding, ...]:
    """Validate the document against ``<FORMAT>.xsd`` in the folder, and return the findings.

    A format without a file there is not checked.
    """
    if schema_dir is None:
        return ()
    try:
        root = parse(data)
    except InvalidInputError as error:
        return error.findings
    path = schema_dir / f"{dialect_of(root)}.xsd"
    try:
        if schema_dir.is_dir() and not path.exists():
            return ()
        schema = _load(path, path.stat().st_mtime_ns)
    except OSError:
        schema = None
    if schema is None:
        return (SCHEMA_UNUSABLE.error(schema=path.name),)
    if not schema.target_namespace:
        drop_namespace(root)
    report = Report()
    violations = schema.iter_errors(root, use_location_hints=False)  # type: ignore[arg-type]
    for violation in islice(violations, MOST_FINDINGS + 1):
        blamed = getattr(violation, "invalid_child", None)
        blamed = violation.elem if blamed is None else blamed
        element = blamed if isinstance(blamed, Element) else root
        report.error(SCHEMA_VIOLATED, element, schema=path.name, reason=violation.reason or violation.message)
    return report.in_document_order()


@lru_cache(maxsize=16)
def _load(path: Path, _modified: int) -> "XMLSchema | None":
    """Load and cache a schema, or return None if it is unusable.

    The time of the last change is in the cache's key, so a replaced schema needs no restart.
    """
    # Imported here because it is slow to import and most installations never need it.
    import xmlschema

    try:
        return xmlschema.XMLSchema(str(path.resolve()), allow="local")
    except (xmlschema.XMLSchemaException, SyntaxError):
        return None
