"""The importer behind the upload page and `isfu upload messages`."""

from messages_app.uploads.contents import SPLIT, UploadContents
from messages_app.uploads.importer import MessageImporter

__all__ = ["SPLIT", "MessageImporter", "UploadContents"]
