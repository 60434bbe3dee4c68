"""What swingc assumed or left out. The command line prints notes; a program finds them in the swingc logger."""

import logging

LOGGER = logging.getLogger("swingc")


def note(text: str) -> None:
    LOGGER.warning("%s", text)
