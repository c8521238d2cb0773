"""The billing details under the name by which the admin knows them."""

from django.utils.translation import gettext_lazy as _

from participants.models import BillingDetails


class Company(BillingDetails):
    """Any participant's billing details. The admin's routes and staff's permissions name this proxy."""

    class Meta:
        proxy = True
        verbose_name = _("billing details")
        verbose_name_plural = _("billing details")
