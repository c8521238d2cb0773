"""Runs the drill in rounds. Each sends its share of the messages, and one fault strikes while they flow."""

import time
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack
from itertools import pairwise
from random import Random
from threading import Event

from django.db import connection

from drill import market, records
from drill.clerk import Clerk, Upload
from drill.evidence import Evidence
from drill.faults import AMBUSH, Faults
from drill.patience import Patience
from drill.programs import DrillError
from drill.receivers import Receivers
from drill.stack import Stack
from drill.systems import Puller, Sender
from drill.traffic import Bill

_SHARE_BY_SOAP = 0.4
_SHARE_STRUCK_AT_CONFIRMATION = 0.7


class Drill:
    def __init__(self, stack: Stack, *, messages: int, seed: int, patience_seconds: float) -> None:
        self.evidence = Evidence()
        self._stack, self._chance, self._patience = stack, Random(seed), Patience(patience_seconds)
        self._market = market.create(size=messages)
        self._receivers = receivers = Receivers(self._market, self.evidence)
        market.connect(
            self._market,
            status_url=receivers.status_url,
            push_url=receivers.push_url,
            smtp_url=receivers.smtp_url,
        )
        self._pool = ThreadPoolExecutor(max_workers=4)
        self._faults = Faults(stack, receivers, self._patience).by_name()

    def run(self, *, cycles: int, with_sweep: bool) -> None:
        """Raises ``DrillError`` if the portal gets stuck. ``evidence`` is complete in either case."""
        stack, all_sent = self._stack, Event()
        with ExitStack() as cleanup:
            cleanup.callback(self._read_records)
            self._receivers.start()
            for step in (self._receivers.stop, self._pool.shutdown, all_sent.set, self._patience.is_over.set):
                cleanup.callback(step)
            for program in (stack.web, *stack.workers, *([stack.scheduler] if with_sweep else [])):
                program.start()
            partners = (self.evidence, self._patience)
            self._clerk = Clerk(stack.url, self._market.password, *partners)
            self._sender = Sender(stack.url, self._market.operator, *partners)
            puller = Puller(stack.url, self._market.puller, *partners)
            pulling = self._pool.submit(puller.pull, until=all_sent, chance=Random(self._chance.random()))
            self._play_rounds(cycles, pulling)
            self._settle(pulling)
            all_sent.set()
            pulling.result()

    def _play_rounds(self, cycles: int, pulling: Future[None]) -> None:
        bills, kinds = self._market.bills, list(self._faults)
        names = [name for _ in range(cycles) for name in self._chance.sample(kinds, len(kinds))]
        bounds = pairwise(len(bills) * number // len(names) for number in range(len(names) + 1))
        for number, (name, (start, end)) in enumerate(zip(names, bounds, strict=True), start=1):
            print(f"Round {number} of {len(names)}: {name}", flush=True)
            self._round(number, bills[start:end], name)
            self._check_all_go_on(pulling)

    def _round(self, number: int, bills: Sequence[Bill], name: str) -> None:
        by_soap, is_over = round(len(bills) * _SHARE_BY_SOAP), Event()
        upload = Upload(f"round-{number}.{self._chance.choice(['csv', 'zip'])}", bills[by_soap:])
        job = self._clerk.upload(upload)
        if self._chance.random() < _SHARE_STRUCK_AT_CONFIRMATION or name == AMBUSH:
            self._clerk.checked(job)
        watching = self._pool.submit(records.watch_import, upload, self.evidence, until=is_over)
        try:
            with ExitStack() as fault:
                if name == AMBUSH:
                    fault.enter_context(self._faults[name]())
                sending = self._pool.submit(self._sender.send, bills[:by_soap])
                uploading = self._pool.submit(self._clerk.see_through, job, upload)
                time.sleep(self._chance.uniform(0.05, 0.6))
                if name != AMBUSH:
                    fault.enter_context(self._faults[name]())
                time.sleep(self._chance.uniform(1, 3))
            uploading.result()
            sending.result()
        finally:
            is_over.set()
        watching.result()

    def _settle(self, pulling: Future[None]) -> None:
        """Waits for as long as the queues keep getting shorter."""
        print("Waiting for the queues to empty", flush=True)
        connection.close()
        for job in records.open_jobs():
            self._clerk.finish(job)
        while left := sum(records.unfinished().values()):
            for _ in self._patience.tries("the queues to empty"):
                self._check_all_go_on(pulling)
                if sum(records.unfinished().values()) < left:
                    break

    def _check_all_go_on(self, pulling: Future[None]) -> None:
        self._stack.check_alive()
        if pulling.done():
            raise DrillError(f"The pulling supplier has stopped: {pulling.exception()}")

    def _read_records(self) -> None:
        connection.close()
        self.evidence.stored, self.evidence.unfinished = records.stored(), records.unfinished()
        self.evidence.repeats["imports taken over from a dead worker"] = records.jobs_taken_over()
