"""The SOAP endpoints. Whatever goes wrong under ``/interfaces/`` is answered with a fault."""

from collections.abc import Callable
from http import HTTPStatus
from urllib.parse import urlsplit

from django.conf import settings
from django.contrib.auth.models import AnonymousUser
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.http.request import validate_host
from django.utils import timezone
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods

from gateway import auth_cache, authentication, keys
from gateway.contracts import CONTRACTS
from gateway.operations import HANDLERS, Call
from gateway.soap import faults, reading, signatures, writing
from gateway.soap.contracts import Contract
from gateway.soap.faults import Fault
from gateway.soap.names import CONTENT_TYPE, FAULT_ACTION
from messages_app.services.lanes import INTERNAL
from messages_app.transports import RetryLaterError
from pages.language import language_middleware
from participants import audit
from participants.access import public
from tsvd import InvalidInputError

_MEGABYTE = 1024 * 1024
_XML = "text/xml; charset=utf-8"
_SOAP = f"{CONTENT_TYPE}; charset=utf-8"


@public
@csrf_exempt
@require_http_methods(["GET", "HEAD", "POST"])
def service(http: HttpRequest, name: str) -> HttpResponse:
    """Answer a SOAP call, or return the service's WSDL for a GET.

    ``StatusResponse`` is the operators' own service; only its WSDL is here.
    """
    contract = CONTRACTS.get(name)
    if contract is None or (http.method == "POST" and contract.operations[0] not in HANDLERS):
        raise Http404
    if http.method != "POST":
        return HttpResponse(contract.wsdl(http.build_absolute_uri(http.path)), content_type=_XML)
    relates_to = ""
    try:
        envelope = reading.parse_envelope(_body(http))
        relates_to = reading.message_id_of(envelope)
        return HttpResponse(_answer(contract, reading.read_request(envelope), http), content_type=_SOAP)
    except Fault as fault:
        return _fault_response(fault, relates_to)
    except InvalidInputError as error:
        return _fault_response(Fault(error.findings[0]), relates_to)
    except RetryLaterError:
        return _fault_response(Fault(keys.NO_KEY.error(), "s:Receiver"), relates_to)


def _body(http: HttpRequest) -> bytes:
    # Base64 makes the largest upload a third larger.
    most = settings.ISFU_MAX_UPLOAD_BYTES * 4 // 3 + _MEGABYTE
    # Django takes a chunked request for an empty one.
    is_chunked = "CONTENT_LENGTH" not in http.META and http.META.get("wsgi.input_terminated")
    data: bytes = (http.META["wsgi.input"] if is_chunked else http).read(most + 1)
    if len(data) > most:
        raise Fault(faults.TOO_LARGE.error(most=most // _MEGABYTE))
    is_encoded = http.META.get("HTTP_CONTENT_ENCODING", "identity") != "identity"
    if is_encoded or (http.content_type or "").startswith("multipart/"):
        raise Fault(faults.WRONG_CONTENT_TYPE.error())
    return data


def _answer(contract: Contract, request: reading.Request, http: HttpRequest) -> bytes:
    # The key comes first: without it, what the operation did could not be told.
    identity, now = keys.hub(), timezone.now()
    user = authentication.authenticate(request, http, now=now)
    if not _is_own_address(request.to, http):
        raise Fault(faults.WRONG_ADDRESS.error(value=request.to), "a:DestinationUnreachable")
    operation = contract.operation_of(request.action, request.content)
    handler = HANDLERS[operation]
    actor = handler.actor_of(user, request)
    if actor is None:
        audit.record_of_user(audit.Action.REFUSAL, user, f"SOAP: {operation.name}")
        raise Fault(authentication.NO_RIGHT.error(), "o:FailedAuthentication")
    return writing.reply(
        contract.wrap(operation.response, *handler.run(Call(request, actor, now))),
        action=f"{request.action}Response",
        relates_to=request.message_id,
        identity=identity,
        now=now,
        with_sha1=signatures.uses_sha1(request.signature),
    )


def _is_own_address(address: str, http: HttpRequest) -> bool:
    try:
        url = urlsplit(address)
    except ValueError:
        return False
    return url.path.lower() == http.path.lower() and validate_host(url.hostname or "", settings.ALLOWED_HOSTS)


def _fault_response(fault: Fault, relates_to: str = "", *, status: int | None = None) -> HttpResponse:
    try:
        identity = keys.hub()
    except RetryLaterError:
        identity = None
    envelope = writing.reply(
        fault.element(), action=FAULT_ACTION, relates_to=relates_to, identity=identity, now=timezone.now()
    )
    return HttpResponse(envelope, content_type=_SOAP, status=status or fault.status)


def fault_middleware(
    get_response: Callable[[HttpRequest], HttpResponseBase],
) -> Callable[[HttpRequest], HttpResponseBase]:
    """Replace Django's own error pages and redirects under ``/interfaces/`` with SOAP faults."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        if not request.path.startswith("/interfaces/") or response.get("Content-Type") in (_SOAP, _XML):
            return response
        if response.status_code >= HTTPStatus.INTERNAL_SERVER_ERROR:
            return _fault_response(Fault(INTERNAL.error(), "s:Receiver"))
        fault = Fault(faults.HTTP_ERROR.error(status=response.status_code), "a:DestinationUnreachable")
        return _fault_response(fault, status=max(response.status_code, HTTPStatus.BAD_REQUEST))

    return middleware


def shortcut_middleware(
    get_response: Callable[[HttpRequest], HttpResponseBase],
) -> Callable[[HttpRequest], HttpResponseBase]:
    """Send a SOAP call straight to its view: the pages' middleware would waste a fifth of its time."""
    names = {f"/interfaces/{name}/service.svc": name for name in CONTRACTS}
    call = language_middleware(
        audit.audit_middleware(lambda request: service(request, names[request.path_info]))
    )

    def middleware(request: HttpRequest) -> HttpResponseBase:
        if request.method != "POST" or request.path_info not in names:
            return get_response(request)
        request.get_host()  # Refuses a host that is not allowed.
        request.user = AnonymousUser()
        auth_cache.trust_connection()
        return call(request)

    return middleware
