"""Authenticates the caller of a SOAP service by name, password, address, certificates and signature."""

import hashlib
from datetime import datetime

from django.conf import settings
from django.http import HttpRequest

from gateway.auth_cache import remembered
from gateway.soap import faults, signatures
from gateway.soap.faults import Fault
from gateway.soap.reading import Request
from participants import audit, client_certificates, proxy
from participants.actors import Actor, actors_of
from participants.models import Certificate, ServiceAccount, User
from participants.roles import Right
from tsvd import Cause, Side, Text

# One more than a user's name can have.
_LONGEST_NAME = 151

WRONG_PASSWORD = Cause(
    "wrong-password",
    "999",
    en="The name or the password is wrong, or the account is blocked.",
    sk="Meno alebo heslo je nesprávne, alebo je účet zablokovaný.",
)
FOREIGN_ADDRESS = Cause(
    "address-not-allowed",
    "999",
    en="The address {address} is not among those allowed for this account.",
    sk="Adresa {address} nie je pre tento účet povolená.",
)
BAD_TLS_CERTIFICATE = Cause(
    "tls-certificate",
    "999",
    en="The TLS connection needs a client certificate of this account. Yours is {fault}.",
    sk="Spojenie TLS vyžaduje klientsky certifikát tohto účtu. Váš certifikát {fault}.",
)
BAD_CERTIFICATE = Cause(
    "signing-certificate",
    "999",
    en="The signing certificate is {fault}.",
    sk="Podpisový certifikát {fault}.",
)
NO_RIGHT = Cause(
    "no-right", "999", en="The account's role does not allow this.", sk="Rola účtu túto činnosť neumožňuje."
)
FAULTS = {
    Certificate.Fault.UNKNOWN: Text(
        en="missing, or not registered for this account",
        sk="chýba alebo nie je pre tento účet zaregistrovaný",
    ),
    Certificate.Fault.EARLY: Text(en="not valid yet", sk="ešte neplatí"),
    Certificate.Fault.EXPIRED: Text(en="expired", sk="už neplatí"),
    Certificate.Fault.REVOKED: Text(en="revoked", sk="je zrušený"),
    Certificate.Fault.UNTRUSTED: Text(
        en="from an authority that is not trusted", sk="vydala autorita, ktorá nie je dôveryhodná"
    ),
}


def authenticate(request: Request, http: HttpRequest, *, now: datetime) -> User:
    """Return the user who makes the request, or raise a ``Fault``.

    Only a caller who knows the password learns what else is wrong.
    """
    account = remembered(("account", name := request.username[:_LONGEST_NAME]), lambda: _account_named(name))
    if account is None:
        raise Fault(WRONG_PASSWORD.error(), "o:FailedAuthentication")
    try:
        _check(account, request, http, now=now)
    except Fault as fault:
        audit.record_of_user(audit.Action.REFUSAL, account.user, f"SOAP: {fault.finding.cause}")
        raise
    return account.user


def _account_named(name: str) -> ServiceAccount | None:
    return ServiceAccount.objects.filter(user__username=name).select_related("user").first()


def _check(account: ServiceAccount, request: Request, http: HttpRequest, *, now: datetime) -> None:
    if not (account.has_password(request.password) and account.user.is_active):
        raise Fault(WRONG_PASSWORD.error(), "o:FailedAuthentication")
    if not account.admits(address := proxy.client_address(http)):
        raise Fault(FOREIGN_ADDRESS.error(address=address), "o:FailedAuthentication")
    user = account.user
    if settings.ISFU_CLIENT_CERTIFICATES:
        shown = proxy.client_fingerprint(http)
        if fault := remembered(
            ("TLS", user.pk, shown), lambda: client_certificates.fault_of(user, shown, now=now)
        ):
            raise Fault(BAD_TLS_CERTIFICATE.error(fault=FAULTS[fault]), "o:FailedAuthentication")
    # A request that names its certificate without carrying it is tried against each of the account's.
    candidates = remembered(
        ("certificates", user.pk), lambda: list(user.certificates.select_related("authority"))
    )
    if request.certificates:
        carried = {hashlib.sha256(der).hexdigest() for der in request.certificates[:10]}
        candidates = [each for each in candidates if each.fingerprint in carried]
    signers = [each for each in candidates if signatures.is_signed_by(request.signature, bytes(each.der))]
    if candidates and not signers:
        raise Fault(faults.BAD_SIGNATURE.error(), "o:FailedCheck")
    if fault := remembered(
        ("signers", *(each.pk for each in signers)), lambda: fault_of_all(signers, now=now)
    ):
        raise Fault(BAD_CERTIFICATE.error(fault=FAULTS[fault]), "o:FailedAuthentication")
    request.check_time(now)


def fault_of_all(signers: list[Certificate], *, now: datetime) -> Certificate.Fault | None:
    """Return the first certificate's fault, or None if any of them is valid.

    Several can fit one signature, as a renewed certificate often has the key of the old one.
    """
    found = [each.fault_at(now) for each in signers] or [Certificate.Fault.UNKNOWN]
    return None if None in found else found[0]


def actor_for(user: User, right: Right, *, eic: str = "", side: Side | None = None) -> Actor | None:
    """Return an actor of the user that has ``right``, or None.

    An account that OKTE has given roles in several participants acts for ``eic`` if it can.
    """
    actors = remembered(("actors", user.pk), lambda: actors_of(user))
    able = [actor for actor in actors if actor.can(right) and side in (None, actor.side)]
    return next((actor for actor in able if actor.participant.eic == eic), able[0] if able else None)
