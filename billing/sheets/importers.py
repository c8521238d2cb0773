"""What an importer that calls ``read_states`` needs for the mapping panel."""

from django.http import QueryDict

from billing.sheets.forms import DayAndSplitForm, MappingForm
from participants.actors import Actor
from spreadsheets.importers import OptionsForm
from spreadsheets.models import Job


class ReadsSheets:
    """Goes before ``Importer`` among the bases. The importer's summary has the sheet's under "sheet"."""

    options_template = "billing/sheet/mapping.html"

    def upload_options_form(self, data: QueryDict | None, *, actor: Actor) -> OptionsForm | None:
        return DayAndSplitForm(data)

    def options_form(self, job: Job, data: QueryDict | None, *, actor: Actor) -> OptionsForm | None:
        return MappingForm(data, sheet=job.summary.get("sheet", {}), options=job.options)
