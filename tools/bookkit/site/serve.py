"""Serve the folder that holds this file, to this machine alone.

Usage: python3 serve.py [PORT]

"python -m http.server" takes the types of files from the system. Some Windows machines
call a script plain text, and a browser then refuses to run it.
"""

import argparse
import sys
from contextlib import suppress
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path


class Handler(SimpleHTTPRequestHandler):
    extensions_map = {
        ".css": "text/css",
        ".html": "text/html",
        ".js": "text/javascript",
        ".json": "application/json",
        ".mjs": "text/javascript",
        ".svg": "image/svg+xml",
        ".wasm": "application/wasm",
    }

    def do_GET(self) -> None:
        # Else a script that another server sent with a wrong type would keep that type.
        del self.headers["If-Modified-Since"]
        super().do_GET()

    def end_headers(self) -> None:
        self.send_header("Cache-Control", "no-cache")  # so that a new build shows
        super().end_headers()

    def handle(self) -> None:
        with suppress(ConnectionError):  # a tab closed in mid-download
            super().handle()

    def log_message(self, *_: object) -> None:
        pass


class Server(ThreadingHTTPServer):
    allow_reuse_address = sys.platform != "win32"  # there it would share a busy port
    request_queue_size = 64  # a notebook asks for many files at once


def main() -> None:
    parser = argparse.ArgumentParser(description="Serve the book to this machine.")
    parser.add_argument("port", nargs="?", type=int, default=8000)
    port = parser.parse_args().port
    handler = partial(Handler, directory=str(Path(__file__).resolve().parent))
    try:
        server = Server(("127.0.0.1", port), handler)
    except (OSError, OverflowError) as error:
        sys.exit(f"Port {port} cannot be used ({error}). Name another, such as 8001.")
    address = f"http://127.0.0.1:{server.server_port}/"
    print(f"The book is at {address}. Ctrl-C stops the server.", flush=True)
    with server, suppress(KeyboardInterrupt):
        server.serve_forever()


if __name__ == "__main__":
    main()
