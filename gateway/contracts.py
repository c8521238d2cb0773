"""The services that the hub offers, and those that it expects of its partners."""

from gateway.soap.contracts import Contract, Operation, Part
from renewables.flows import FLOWS

_TYPES = "http://okte.sk/isfu/services/types"

# The metadata beside a packed message, and the attribute of ``tsvd.Label`` that each must equal.
LABEL_FIELDS = {
    "REFERENCENUMBER": "reference",
    "ACCESSREF": "access_ref",
    "DOCUMENTNUMBER": "document_number",
    "MESSAGEDATETIME": "created",
    "SENDER": "sender",
    "RECEIVER": "recipient",
}
# A missing supplier is to be reported in the APERAK, not as a fault.
_FILE_WITH_METADATA = (
    *(Part(name, is_optional=name == "RECEIVER") for name in LABEL_FIELDS),
    Part("FILENAME"),
    Part("CONTENT", "xs:base64Binary"),
)

UPLOAD_DATA = Operation("UploadData", Part("UploadData", _FILE_WITH_METADATA), Part("UploadDataResponse", ()))
UPLOAD = Contract("UploadMessage", f"{_TYPES}/upload/2023/03", (UPLOAD_DATA,))

DOWNLOAD_DATA = Operation(
    "DownloadData",
    Part(
        "DownloadData",
        (
            Part("RECEIVER"),
            Part("COUNT", "xs:positiveInteger", is_optional=True),
            Part("EXPLICITACK", "xs:boolean", is_optional=True),
        ),
    ),
    Part(
        "DownloadDataResponse",
        (Part("BATCHID"), Part("MESSAGE", _FILE_WITH_METADATA, is_optional=True, repeats=True)),
    ),
)
ACKNOWLEDGE_DATA = Operation(
    "AcknowledgeData",
    Part("AcknowledgeData", (Part("RECEIVER"), Part("BATCHID"))),
    Part("AcknowledgeDataResponse", ()),
)
DOWNLOAD = Contract("DownloadMessage", f"{_TYPES}/download/2023/03", (DOWNLOAD_DATA, ACKNOWLEDGE_DATA))

GET = Operation("Get", Part("GetRequest", (Part("UTILMD"),)), Part("GetResponse", (Part("UTILMD"),)))
ASSIGN = Operation(
    "Assign", Part("AssignRequest", (Part("UTILMD"),)), Part("AssignResponse", (Part("APERAK"),))
)
CONSUMERS = Contract("Consumers", f"{_TYPES}/consumers/2023/03", (GET, ASSIGN))

SEND_STATUS = Operation(
    "SendStatus", Part("StatusResponse", (Part("APERAK"),)), Part("StatusResponseResult", ())
)
STATUS = Contract("StatusResponse", f"{_TYPES}/StatusResponse/2025/04", (SEND_STATUS,))

_PAGE_OR_REFUSAL = (Part("INVOICOKTE", is_optional=True), Part("APERAK", is_optional=True))
STATEMENT_OPERATIONS = {
    Operation(
        flow.method,
        Part(f"{flow.method}Request", (Part("UTILMD-OZE"),)),
        Part(f"{flow.method}Response", _PAGE_OR_REFUSAL),
    ): flow
    for flow in FLOWS
}
INVOICES = Contract(
    "Invoices", "http://sfera.sk/xmtrade/oze/services/Invoices/2013/03", tuple(STATEMENT_OPERATIONS)
)

CONTRACTS = {contract.name: contract for contract in (UPLOAD, DOWNLOAD, CONSUMERS, STATUS, INVOICES)}
