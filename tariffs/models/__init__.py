from tariffs.models.meters import MeterRegister
from tariffs.models.prices import TariffItem, TariffVersion
from tariffs.models.terms import Terms

__all__ = ["MeterRegister", "TariffItem", "TariffVersion", "Terms"]
