from complaints.models.complaints import Complaint, Kind, Party, Seat, State, Wanted
from complaints.models.threads import Attachment, Event, Notice, Redo

__all__ = ["Attachment", "Complaint", "Event", "Kind", "Notice", "Party", "Redo", "Seat", "State", "Wanted"]
