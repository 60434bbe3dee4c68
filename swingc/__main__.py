"""The entry point. It imports the command line late, so that even an early Ctrl-C leaves no traceback."""

import sys


def start() -> None:
    try:
        from swingc.cli.main import main

        main()
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    start()
