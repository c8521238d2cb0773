"""The portal's settings, with a fast password hash and throwaway state for each test process."""

import atexit
import os
import shutil
import tempfile

os.environ["ISFU_DATA_DIR"] = tempfile.mkdtemp(prefix="isfu-tests-")
os.environ["ISFU_SECRET_KEY"] = "only-for-tests"
os.environ["ISFU_HTTPS"] = "false"
# Keeps the tasks that tests publish away from any real worker on the same Redis.
os.environ["ISFU_BROKER_PREFIX"] = f"isfu_tests_{os.getpid()}:"
atexit.register(shutil.rmtree, os.environ["ISFU_DATA_DIR"], ignore_errors=True)

from portal.settings import *  # noqa: E402, F403
from portal.settings import DATABASES, ISFU_DATA_DIR  # noqa: E402

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Otherwise every test client would begin by listing all the static files.
WHITENOISE_AUTOREFRESH = True

# A file rather than memory, so that threads in concurrency tests share it as processes would.
_on_sqlite = DATABASES["default"]["ENGINE"].endswith("sqlite3")
DATABASES["default"]["TEST"] = {
    "NAME": str(ISFU_DATA_DIR / "tests.sqlite3") if _on_sqlite else f"isfu_tests_{os.getpid()}"
}
