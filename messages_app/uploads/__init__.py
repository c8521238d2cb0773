"""The importer behind the upload page and `isfu upload messages`."""

from messages_app.uploads.importer import MessageImporter
from messages_app.uploads.parcel import SPLIT, Parcel

__all__ = ["SPLIT", "MessageImporter", "Parcel"]
