from django.apps import AppConfig
from django.db.models.signals import post_migrate
from django.utils.translation import gettext_lazy as _

from code_lists.shipped import load_new_lists


class CodeListsConfig(AppConfig):
    name = "code_lists"
    verbose_name = _("Code lists")

    def ready(self) -> None:
        # Unlike a data migration, the signal also comes after a flush.
        post_migrate.connect(load_new_lists, sender=self)
