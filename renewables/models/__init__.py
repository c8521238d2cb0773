from renewables.models.parties import Company, Contract, Plant
from renewables.models.statements import Evaluation, Line, Statement, Stream, Walk

__all__ = ["Company", "Contract", "Evaluation", "Line", "Plant", "Statement", "Stream", "Walk"]
