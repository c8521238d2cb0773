"""Maps each kind of typed message to and from the segments of its format."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from tsvd.document.nodes import Node
from tsvd.layouts.acknowledgement import read_acknowledgement, write_acknowledgement
from tsvd.layouts.consumers import read_assignment, read_consumer, write_assignment, write_consumer
from tsvd.layouts.intervals import read_intervals, write_intervals
from tsvd.layouts.invoice import read_invoice, write_invoice
from tsvd.layouts.master_data import read_master_data, write_master_data
from tsvd.layouts.readings import read_readings, write_readings
from tsvd.layouts.statement_request import read_request, write_request
from tsvd.layouts.statements import read_statement, write_statement
from tsvd.messages.acknowledgement import Acknowledgement
from tsvd.messages.base import Message
from tsvd.messages.consumers import Assignment, ConsumerMessage
from tsvd.messages.intervals import Intervals
from tsvd.messages.invoice import Invoice
from tsvd.messages.master_data import MasterData
from tsvd.messages.readings import Readings
from tsvd.messages.statements import Statement, StatementRequest
from tsvd.transactions import Content


class Layout(NamedTuple):
    message_type: type[Message]
    read: Callable[[Node], Message]
    write: Callable[[Any], bytes]


LAYOUTS: Mapping[Content, Layout] = {
    Content.INVOICE: Layout(Invoice, read_invoice, write_invoice),
    Content.READINGS: Layout(Readings, read_readings, write_readings),
    Content.INTERVALS: Layout(Intervals, read_intervals, write_intervals),
    Content.MASTER_DATA: Layout(MasterData, read_master_data, write_master_data),
    Content.ASSIGNMENT: Layout(Assignment, read_assignment, write_assignment),
    Content.CONSUMER: Layout(ConsumerMessage, read_consumer, write_consumer),
    Content.ACKNOWLEDGEMENT: Layout(Acknowledgement, read_acknowledgement, write_acknowledgement),
    Content.STATEMENT: Layout(Statement, read_statement, write_statement),
    Content.STATEMENT_REQUEST: Layout(StatementRequest, read_request, write_request),
}
