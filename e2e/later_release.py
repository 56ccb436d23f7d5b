"""A proxy that plays a later release: every object in a JSON reply gains a field."""

import contextlib
import json
import threading
from collections.abc import Iterator
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from support import client


def with_new_field(fields: dict[str, object]) -> dict[str, object]:
    return fields | {"from_a_later_release": [{"any": 1}]}


@contextlib.contextmanager
def later_release(server: str) -> Iterator[str]:
    """Gives the proxy's URL."""

    class Relay(BaseHTTPRequestHandler):
        def body(self) -> bytes:
            if "transfer-encoding" not in self.headers:
                return self.rfile.read(int(self.headers["content-length"]))
            chunks = []
            while True:
                size = int(self.rfile.readline(), 16)
                chunks.append(self.rfile.read(size + 2)[:size])
                if size == 0:
                    return b"".join(chunks)

        def do_POST(self) -> None:
            kept = ["accept", "content-type"]
            headers = {name: self.headers[name] for name in kept if name in self.headers}
            reply = http.post(self.path, content=self.body(), headers=headers)
            content, media_type = reply.content, reply.headers["content-type"]
            if media_type.endswith("json"):
                content = json.dumps(reply.json(object_hook=with_new_field)).encode()
            self.send_response(reply.status_code)
            self.send_header("content-type", media_type)
            self.send_header("content-length", str(len(content)))
            self.send_header("connection", "close")
            self.end_headers()
            self.wfile.write(content)

    with client(server) as http, ThreadingHTTPServer(("127.0.0.1", 0), Relay) as proxy:
        threading.Thread(target=proxy.serve_forever).start()
        try:
            yield f"http://127.0.0.1:{proxy.server_port}"
        finally:
            proxy.shutdown()
