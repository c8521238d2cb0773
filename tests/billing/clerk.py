"""A clerk of `seps`, whose four OOM pay 100 € a MWh and 5 € a month. Supplier A has the even ones."""

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.utils import timezone

from billing import months
from participants.models import User
from spreadsheets.models import Job
from tests.market import confirm, html, point, table_rows, upload, words, work

LAST = months.last_ended(timezone.localdate())
EARLIER = months.before(LAST)
SERIALS = (1, 2, 3, 4)


def eic(serial):
    return point(serial, "24ZPS")


def url(month=LAST):
    return f"/billing/{months.key(month)}/"


def _csv(*rows):
    return "\n".join(";".join(map(str, row)) for row in rows).encode("utf-8-sig")


class Clerk:
    def __init__(self, username="seps"):
        self.client = Client()
        self.client.force_login(User.objects.get(username=username))
        self.client.cookies["django_language"] = "en"

    def load(self, kind, *rows):
        job = confirm(self.client, upload(self.client, {"rows.csv": _csv(*rows)}, kind))
        assert job.state == "done", [str(each) for each in job.findings.all()]

    def prices(self, per_mwh=100, *, since=EARLIER.start_date):
        self.load(
            "tariffs",
            ("Sadzba", "Platnosť od", "Kód položky", "Základ", "Jednotka", "Jednotková cena", "Sadzba DPH"),
            ("T", since, "CC911.0", "energia", "MWh", per_mwh, 23),
            ("T", since, "CC928.0", "mesiac", "mesiac", 5, 23),
        )

    def terms(self, *serials, losses="", since=EARLIER.start_date):
        rows = ((eic(serial), since, "T", losses) for serial in serials)
        self.load("terms", ("EIC OOM", "Platnosť od", "Sadzba", "Straty %"), *rows)

    def meters(self, *serials, multiplier=1):
        headers = ("EIC OOM", "Číslo elektromera", "Register", "Jednotka", "Platnosť od", "Počiatočný stav")
        rows = ((eic(each), f"M{each}", "VT", "kWh", EARLIER.start_date, 0, multiplier) for each in serials)
        self.load("meters", (*headers, "Násobiteľ"), *rows)

    def change_supplier(self, serial, supplier, *, since):
        self.load("points", ("EIC OOM", "EIC dodávateľa", "Dodávka od"), (eic(serial), supplier, since))

    def read(self, month, states):
        """Sends the readings alone. ``states`` are by serial."""
        self.load("meter-states", *self._sheet(month, states))

    def preview(self, month, states=None):
        """Drops a sheet on the month's page or, with no states, presses its button."""
        if states:
            sheet = SimpleUploadedFile("states.csv", _csv(*self._sheet(month, states)))
            response = self.client.post(url(month), {"uploads": [sheet]})
        else:
            response = self.client.post(f"{url(month)}run/")
        job = work(Job.unscoped.latest("pk"))
        assert response.url == job.get_absolute_url()
        return job

    def bill(self, month, states=None):
        job = confirm(self.client, self.preview(month, states))
        assert job.state == "done", [str(each) for each in job.findings.all()]
        return job

    def counts(self, address):
        """The counts that are not zero, each as it reads."""
        tiles = map(words, html(self.client.get(address)).xpath("//div[@class='month-counts']/a"))
        return [each for each in tiles if not each.startswith("0 ")]

    def alerts(self, address):
        return [words(each) for each in html(self.client.get(address)).find_class("alert")]

    def rows(self, month=LAST, **search):
        return table_rows(self.client.get(url(month), search), "//section[contains(@class, 'month-states')]")

    @staticmethod
    def _sheet(month, states):
        rows = ((f"M{serial}", month.last_date, "VT", state) for serial, state in states.items())
        return ("Číslo elektromera", "Dátum odpočtu", "Register", "Konečný stav"), *rows
