from participants.admin import credentials, market

__all__ = ["credentials", "market"]
