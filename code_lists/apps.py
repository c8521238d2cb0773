from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class CodeListsConfig(AppConfig):
    name = "code_lists"
    verbose_name = _("Code lists")
