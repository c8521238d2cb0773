"""A simulated operator's clerk, who uploads files through the pages and tries again when one fails."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import requests
from lxml import html

from drill.evidence import Copy, Evidence
from drill.patience import Patience
from drill.programs import DrillError
from drill.traffic import Bill, as_csv, as_zip

_PAGE_SECONDS = 30


@dataclass(frozen=True)
class Upload:
    """A workbook if its name ends in ``.csv``, and otherwise a ZIP of XML files."""

    name: str
    bills: Sequence[Bill]

    @property
    def is_workbook(self) -> bool:
        return self.name.endswith(".csv")

    @cached_property
    def content(self) -> bytes:
        return (as_csv if self.is_workbook else as_zip)(self.bills)


class Clerk:
    def __init__(self, url: str, password: str, evidence: Evidence, patience: Patience) -> None:
        self._url, self._evidence, self._patience = url, evidence, patience
        self._session = requests.Session()
        self._session.trust_env = False
        self._session.cookies["django_language"] = "en"
        self._open("/accounts/login/")
        self._open("/accounts/login/", form={"login": "pds", "password": password})

    def upload(self, upload: Upload) -> str:
        """Gives the path of the job's page."""
        files = {"uploads": (upload.name, upload.content)}
        return self._open("/uploads/messages/", form={}, files=files).url.removeprefix(self._url)

    def checked(self, job: str) -> html.HtmlElement:
        """The job's page, once no worker has anything to do on it."""
        pages = (html.fromstring(self._open(job).text) for _ in self._patience.tries(f"the job {job}"))
        return next(page for page in pages if not page.xpath("//*[contains(@hx-get, '/progress/')]"))

    def finish(self, job: str) -> None:
        """Confirms it, if there is anything to confirm."""
        page = self.checked(job)
        while (digest := page.find(".//input[@name='digest']")) is not None:
            self._open(f"{job}confirm/", form={"digest": digest.get("value", "")})
            page = self.checked(job)
        if (state := "".join(page.xpath("//h1//*[contains(@class, 'state')]/text()")).strip()) != "Done":
            raise DrillError(f"The job {job} ended as: {state}.")

    def see_through(self, job: str, upload: Upload) -> None:
        self.finish(job)
        self._evidence.acknowledged_by_upload += (
            Copy(
                bill.number, bill.supplier, None if upload.is_workbook else bill.xml, fragments=bill.fragments
            )
            for bill in upload.bills
        )

    def _open(self, path: str, *, form: dict[str, str] | None = None, files: Any = None) -> requests.Response:
        replies = (self._try(path, form, files) for _ in self._patience.tries(f"the page {path}"))
        return next(filter(None, replies))

    def _try(self, path: str, form: dict[str, str] | None, files: Any) -> requests.Response | None:
        try:
            reply = self._session.request(
                "GET" if form is None else "POST",
                self._url + path,
                data=form,
                files=files,
                headers={"X-CSRFToken": self._session.cookies.get("csrftoken")},
                timeout=_PAGE_SECONDS,
            )
            reply.raise_for_status()
        except requests.RequestException:
            self._evidence.repeats["pages that failed"] += 1
            return None
        return reply
