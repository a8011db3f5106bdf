"""Runs `abm`, but refuses and reports any attempt of the process to reach beyond loopback."""

import sys

from abm.cli.app import main


def refuse_the_network(event, arguments):
    if event == "socket.getaddrinfo":
        host = arguments[0]
    elif event == "socket.connect" and isinstance(arguments[1], tuple):
        host = arguments[1][0]
    else:
        return
    if host not in ("127.0.0.1", "localhost"):
        print(f"Tried to reach {host}", file=sys.stderr, flush=True)
        raise OSError("This process is offline.")


if __name__ == "__main__":
    sys.addaudithook(refuse_the_network)
    main()
