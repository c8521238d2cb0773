"""Lists, searches, details and home pages with 1,000,000 messages and OOM, beside those with 10,000."""

from collections.abc import Iterator

from benchmarks import browsing
from benchmarks.figures import Figure
from benchmarks.lab import Lab
from benchmarks.visits import visits


def run(lab: Lab) -> Iterator[Figure]:
    return browsing.compare_sizes(lab, visits)
