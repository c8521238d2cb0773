from renewables.models.companies import Company
from renewables.models.contracts import Contract
from renewables.models.plants import FormerOwner, Plant
from renewables.models.statements import Evaluation, Line, Statement, Stream, Walk

__all__ = ["Company", "Contract", "Evaluation", "FormerOwner", "Line", "Plant", "Statement", "Stream", "Walk"]
