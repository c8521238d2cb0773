"""The faults that the drill injects.

Each is a context manager that breaks something on entry and repairs it on exit.
"""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import partial

import psycopg
from psycopg.sql import SQL, Identifier

from drill.patience import Patience
from drill.programs import Program
from drill.receivers import Mood, Receivers
from drill.stack import Database, Stack
from spreadsheets.models import JobFinding

Fault = Callable[[], AbstractContextManager[None]]

# Unlike the others, it is entered before the clerk confirms the import.
AMBUSH = "SIGKILL to the workers just before an import commits"


@dataclass(frozen=True)
class Faults:
    stack: Stack
    receivers: Receivers
    patience: Patience

    def by_name(self) -> dict[str, Fault]:
        stack = self.stack
        faults: dict[str, Fault] = {
            "SIGKILL to the workers": partial(_killed, *stack.workers),
            "SIGKILL to the web server": partial(_killed, stack.web),
            "SIGKILL to the workers in mid-call": self._killed_in_mid_call,
            "the broker loses its tasks": self._tasks_lost,
            "the partners hang": partial(self._partners, Mood.HANGING, calls=4),
            "the partners fail": partial(self._partners, Mood.FAILING, calls=4),
        }
        if stack.broker:
            faults["Redis is killed and comes back empty"] = partial(_killed, stack.broker.server)
        if stack.database:
            faults["PostgreSQL crashes and restarts"] = partial(_postgresql_down, stack.database)
            faults[AMBUSH] = partial(self._killed_before_commit, stack.database)
        return faults

    @contextmanager
    def _partners(self, mood: Mood, *, calls: int) -> Iterator[None]:
        """Lasts until that many calls have been spoiled, or the fault would prove nothing."""
        self.receivers.calls_spoiled, self.receivers.mood = 0, mood
        try:
            for _ in self.patience.tries("the hub to call its partners"):
                if self.receivers.calls_spoiled >= calls:
                    break
            yield
        finally:
            self.receivers.mood = Mood.WELL

    @contextmanager
    def _killed_in_mid_call(self) -> Iterator[None]:
        with self._partners(Mood.HANGING, calls=1), _killed(*self.stack.workers):
            yield

    @contextmanager
    def _killed_before_commit(self, database: Database) -> Iterator[None]:
        """An import writes its findings last, so a lock on them stops it with all its messages written."""
        table = JobFinding._meta.db_table
        waiting = "SELECT 1 FROM pg_locks WHERE relation = %s::regclass AND NOT granted"
        with psycopg.connect(database.url) as holder:
            holder.execute(SQL("LOCK TABLE {} IN SHARE MODE").format(Identifier(table)))
            yield
            for _ in self.patience.tries("the import to be written"):
                if holder.execute(waiting, [table]).fetchone():
                    break
            with _killed(*self.stack.workers):
                holder.rollback()

    @contextmanager
    def _tasks_lost(self) -> Iterator[None]:
        """With no worker to take them, all the tasks of this while are there to be lost."""
        with _killed(*self.stack.workers):
            yield
            self.stack.empty_broker()


@contextmanager
def _killed(*programs: Program) -> Iterator[None]:
    for program in programs:
        program.kill()
    yield
    for program in programs:
        program.start()


@contextmanager
def _postgresql_down(database: Database) -> Iterator[None]:
    database.crash()
    yield
    database.server.start()
