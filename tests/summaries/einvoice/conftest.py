from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import pytest

from tests.summaries.einvoice import judge


@pytest.fixture(scope="session")
def official_faults():
    """`judge.faults` in a process of its own, which keeps Saxon's runtime away from other tests' threads."""
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        yield lambda xml: pool.submit(judge.faults, xml).result(timeout=300)
