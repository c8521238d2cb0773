"""The specification's codes in words."""

from django.utils.translation import gettext_lazy as _

from tsvd.grammar.renewables import FEE, MONTHLY, NEGATIVE_FEE, YEARLY

MEANINGS = {
    MONTHLY: _("Producers billed monthly"),
    YEARLY: _("Producers billed yearly"),
    FEE: _("Buyer's fee"),
    NEGATIVE_FEE: _("Negative buyer's fee"),
}
