"""What the end-to-end tests share: paths, free ports, waiting and running a server."""

import contextlib
import os
import re
import socket
import subprocess
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import httpx

ROOT = Path(__file__).resolve().parent.parent
BINARY = Path(os.environ.get("E2E_BINARY", ROOT / "target/debug/agcodes")).resolve()


def free_ports(count: int) -> list[int]:
    with contextlib.ExitStack() as stack:
        listeners = [
            stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)
        ]
        return [listener.getsockname()[1] for listener in listeners]


def client(url: str) -> httpx.Client:
    return httpx.Client(base_url=url, timeout=90, trust_env=False)


def wait_until(
    holds: Callable[[], object], what: str, seconds: float = 60, pause: float = 0.1
) -> None:
    """Polls until `holds` does. A server that cannot be reached yet counts as not yet."""
    deadline = time.monotonic() + seconds
    while True:
        with contextlib.suppress(httpx.TransportError):
            if holds():
                return
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {seconds} s for {what}")
        time.sleep(pause)


def run(*command: str | Path, cwd: Path = ROOT, env: dict[str, str] | None = None) -> str:
    """What the command printed, on either stream. It must succeed."""
    done = subprocess.run(
        command,
        cwd=cwd,
        env=os.environ | (env or {}),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        check=False,
    )
    if done.returncode != 0:
        raise RuntimeError(f"{command} exited with {done.returncode}:\n{done.stdout}")
    return done.stdout


@contextlib.contextmanager
def serve(*flags: str, store: str = "memory", env: dict[str, str] | None = None) -> Iterator[str]:
    """Runs a server that none of the caller's settings or credentials reach, and gives its URL."""
    address = f"127.0.0.1:{free_ports(1)[0]}"
    setting = re.compile("AGCODES_.*|AWS_.*|.*_PROXY", re.IGNORECASE)
    environment = {name: text for name, text in os.environ.items() if not setting.fullmatch(name)}
    command = [str(BINARY), "--listen", address, "--store", store, *flags]
    with subprocess.Popen(command, env=environment | (env or {})) as process:
        try:
            with client(f"http://{address}") as http:
                wait_until(lambda: http.get("/readyz").is_success, "the server to start")
            yield f"http://{address}"
        finally:
            process.kill()
