"""The entry points, and how errors become exit codes."""

import atexit
import gc
import os
import re
import sys

from cli.coreutils import hand_over, is_for_coreutils


def seq() -> None:
    """Installed as `seq`, which hides the coreutils program of that name."""
    if is_for_coreutils(sys.argv[1:]):
        hand_over(sys.argv[1:])
    main()


def main() -> None:
    # We use no BLAS, and its idle threads would spin beside the search.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(50_000)  # Imports, compiling and long plans all make many lasting objects.
    atexit.register(gc.freeze)  # Or Python takes Numba's objects apart one by one as it exits.
    from cli.app import app
    from cli.console import Exit, say, tolerate_any_encoding
    from sequencing.errors import BrokerError, InputError

    tolerate_any_encoding()
    try:
        app()
    except (InputError, BrokerError) as error:
        for line in _without_passwords(str(error)).split("\n"):
            say(f"error: {line}")
        sys.exit(Exit.NO_BROKER if isinstance(error, BrokerError) else Exit.BAD_INPUT)


def _without_passwords(message: str) -> str:
    """An address given where a file belongs is quoted by whoever fails to open it."""
    from sequencing.addresses import redacted

    for word in sys.argv[1:]:
        if address := re.search(r"[\w+]+://.*", word, re.DOTALL):
            message = message.replace(address[0], redacted(address[0]))
    return message
