"""Prints the drill's counts, and whether each promise was kept."""

from collections.abc import Mapping

from drill.evidence import Evidence, breaches

_BREACHES_SHOWN = 3


def report(evidence: Evidence, ways: Mapping[str, str]) -> bool:
    """Prints it. True if every promise was kept."""
    counts = {
        "acknowledged by SOAP": len(evidence.acknowledged_by_soap),
        "acknowledged by upload": len(evidence.acknowledged_by_upload),
        "stored": len(evidence.stored),
    }
    numbers = {
        f"delivered by {way}": [copy.number for copy in evidence.arrived if copy.supplier == supplier]
        for supplier, way in ways.items()
    }
    numbers["APERAKs delivered"] = [answer.number for answer in evidence.answers]
    for name, arrivals in numbers.items():
        counts[name] = len(set(arrivals))
        counts[f"{name} again"] = len(arrivals) - len(set(arrivals))
    print()
    for name, count in {**counts, **evidence.repeats}.items():
        print(f"{count:>8,}  {name}")
    print()
    found = breaches(evidence)
    for promise, cases in found.items():
        print(f"{'BROKEN' if cases else 'kept':>8}  {promise}" + (f" ({len(cases):,})" if cases else ""))
        for case in cases[:_BREACHES_SHOWN]:
            print(f"{'':>12}{case}")
    return not any(found.values())
