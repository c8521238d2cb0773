"""Runs an installed `isfu demo` far from the checkout, and fetches what a first visitor's browser would.

Usage: check_install.py PATH-OF-ISFU
"""

import os
import re
import subprocess
import sys
import tempfile
import threading
from urllib.parse import urljoin
from urllib.request import ProxyHandler, build_opener

PATIENCE_SECONDS = 180
SLOVAK_TEXT = "Prihlásenie do portálu"
EXPECTED_ASSETS = (r"css/portal\.css", r"bootstrap[^/]*\.css", r"bootstrap[^/]*\.js", r"htmx[^/]*\.js")


def fetch(url: str) -> bytes:
    """Any status but success raises."""
    with build_opener(ProxyHandler({})).open(url, timeout=PATIENCE_SECONDS) as response:
        return response.read()


def check_pages(address: str) -> None:
    fetch(urljoin(address, "/health/"))
    page = fetch(urljoin(address, "/accounts/login/")).decode()
    if SLOVAK_TEXT not in page:
        sys.exit(f"The login page does not say {SLOVAK_TEXT!r}: the translations are missing.")
    assets = re.findall(r'(?:href|src)="(/static/[^"]+)"', page)
    for pattern in EXPECTED_ASSETS:
        if not any(re.search(pattern, asset) for asset in assets):
            sys.exit(f"The login page links to nothing like {pattern}, only to {assets}.")
    for asset in assets:
        sys.stdout.write(f"Fetching {asset}\n")
        if not fetch(urljoin(address, asset)):
            sys.exit(f"{asset} is empty.")


def main(isfu: str) -> None:
    with tempfile.TemporaryDirectory() as home:
        demo = subprocess.Popen(  # noqa: S603 (the program under test)
            [isfu, "demo", "--port", "0"],
            cwd=home,
            env={"HOME": home, "PATH": os.environ["PATH"]},
            stdout=subprocess.PIPE,
            text=True,
        )
        watchdog = threading.Timer(PATIENCE_SECONDS, demo.terminate)
        watchdog.start()
        try:
            addresses = (found[0] for line in demo.stdout or () if (found := re.search(r"http://\S+", line)))
            check_pages(next(addresses, None) or sys.exit("The demo printed no address."))
        finally:
            watchdog.cancel()
            demo.terminate()
            demo.communicate(timeout=PATIENCE_SECONDS)
    if demo.returncode:
        sys.exit(f"The demo ended with status {demo.returncode}.")


if __name__ == "__main__":
    main(sys.argv[1])
