"""On PYTHONPATH, this stops each Python process from reaching beyond loopback, and logs the try."""

import os
import socket
import sys

_HERE = {"127.0.0.1", "::1", "localhost", socket.gethostname()}


def _watch(event, arguments):
    if event in ("socket.connect", "socket.bind", "socket.sendto"):
        host = arguments[1][0] if isinstance(arguments[1], tuple) else None
    else:
        host = arguments[0] if event in ("socket.getaddrinfo", "socket.gethostbyname") else None
    if host is not None and host not in _HERE:
        with open(os.environ["OFFLINE_LOG"], "a") as log:  # noqa: PTH123
            print(event, repr(host), sys.argv[0], file=log)
        raise OSError(f"{host} is not loopback")


sys.addaudithook(_watch)
