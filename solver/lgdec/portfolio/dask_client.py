"""Reaching a Dask cluster, and making sure that it can run this lgdec."""

from __future__ import annotations

import logging
import warnings
from pkgutil import resolve_name
from typing import Any

from lgdec import __version__
from lgdec.errors import InputError

CONNECT_SECONDS = 10
VERSION = "lgdec:__version__"


def connect(address: str) -> Any:
    """A `distributed.Client`, which the caller closes."""
    import distributed

    # What goes wrong is reported here, in a line.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    warnings.filterwarnings("ignore", category=distributed.versions.VersionMismatchWarning)
    warnings.filterwarnings("ignore", "Sending large graph")
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {first_line(error)}") from None
    try:
        check_versions(client, address)
    except BaseException:
        client.close()
        raise
    return client


def check_versions(client: Any, address: str) -> None:
    """Asks with a function of the standard library, which a machine without lgdec can load too."""
    try:
        found = {f"scheduler at {address}": client.run_on_scheduler(resolve_name, VERSION)}
    except Exception as error:
        found = {f"scheduler at {address}": error}
    else:
        answers = client.run(resolve_name, VERSION, on_error="return")
        # A worker that has just died is the scheduler's business.
        found |= {f"worker at {key}": each for key, each in answers.items() if not isinstance(each, OSError)}
    for machine, version in found.items():
        if version != __version__:
            if isinstance(version, Exception) and not isinstance(version, ImportError):
                raise InputError(f"the Dask {machine} does not answer: {first_line(version)}")
            has = "no lgdec" if isinstance(version, ImportError) else f"lgdec {version}"
            raise InputError(f"the Dask {machine} has {has}. Install lgdec {__version__} in its Python.")


def first_line(error: BaseException) -> str:
    return str(error).strip().partition("\n")[0] or type(error).__name__
