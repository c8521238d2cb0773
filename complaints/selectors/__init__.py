"""Reads of complaints, and of the messages that they are about."""

from complaints.selectors.complaints import (
    DECIDED_LATE,
    Queue,
    Selection,
    about_message,
    complainants_files,
    complaints,
    disputable,
    events,
    in_queue,
    last_contact,
    notices,
    queue_counts,
    unread_count,
)

__all__ = [
    "DECIDED_LATE",
    "Queue",
    "Selection",
    "about_message",
    "complainants_files",
    "complaints",
    "disputable",
    "events",
    "in_queue",
    "last_contact",
    "notices",
    "queue_counts",
    "unread_count",
]
