"""The compose stack under load: replicas agree, one dies, and the store is cut off."""

import itertools
import json
import os
import random
import shutil
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from images import import_programs
from support import BINARY, ROOT, client, free_ports, run, wait_until

PROJECT = f"agcodes-e2e-{os.getpid()}"
KEY = "a-test-key"
PRIME = 251
# As docs/deployment.md states them.
DELETION_SECONDS = 2
STORE_PATIENCE_SECONDS = 1


class Stack:
    def __init__(self, store_image):
        (port,) = free_ports(1)
        self.url = f"http://127.0.0.1:{port}"
        self.images = {"AGCODES_IMAGE": f"{PROJECT}-agcodes", "NGINX_IMAGE": f"{PROJECT}-nginx"}
        self.settings = self.images | {
            "SEAWEEDFS_IMAGE": store_image,
            "AGCODES_API_KEYS": KEY,
            "S3_SECRET": "a-test-secret",
            "PUBLISH": f"127.0.0.1:{port}",
            "COMPOSE_HTTP_TIMEOUT": "300",
        }

    def compose(self, *arguments):
        program = ["docker-compose"] if shutil.which("docker-compose") else ["docker", "compose"]
        files = ["-f", "docker/compose.yaml", "-f", "e2e/compose.override.yaml"]
        return run(*program, "-p", PROJECT, *files, *arguments, env=self.settings)

    def containers(self, service):
        labels = [f"project={PROJECT}", f"service={service}"]
        filters = [f"--filter=label=com.docker.compose.{label}" for label in labels]
        return sorted(run("docker", "ps", "--all", "--quiet", *filters).split())

    def replicas(self):
        """A client for each, once it is ready. A replica's port changes when it starts again."""
        ports = [run("docker", "port", name, "8080") for name in self.containers("replica")]
        assert len(ports) == 3
        return [ready(f"http://{port.split()[0]}") for port in ports]


def ready(url):
    http = client(url)
    http.headers["authorization"] = f"Bearer {KEY}"
    wait_until(lambda: http.get("/readyz").is_success, f"{url} to be ready", 120)
    return http


@pytest.fixture(scope="module")
def stack(store_image):
    stack = Stack(store_image)
    try:
        run(ROOT / "docker/build", BINARY, env={"TAG": stack.images["AGCODES_IMAGE"]})
        import_programs(stack.images["NGINX_IMAGE"], "nginx")
        stack.compose("up", "--detach")
        stack.replicas()
        yield stack
    finally:
        print(stack.compose("logs", "--no-color", "--tail", "40"))
        stack.compose("down", "--volumes", "--timeout", "1")
        run("docker", "rmi", "--force", *stack.images.values())


SHAPES = ((n, k) for n in range(20, PRIME) for k in range(2, 16))
SHAPES_LOCK = threading.Lock()


def new_spec():
    """One that no server has seen."""
    with SHAPES_LOCK:
        n, k = next(SHAPES)
    return {"family": "grs", "field": PRIME, "n": n, "k": k}


def create(http, spec):
    """Its id. A store that is slow on a busy machine may need asking again."""
    replies = []

    def stored():
        replies.append(http.post("/v1/codes", json=spec))
        return replies[-1].status_code != 503

    wait_until(stored, "the store to take a spec", 120)
    return replies[-1].raise_for_status().json()["id"]


def decodes(http, code, spec):
    """Whether the server answered. A wrong answer fails, and so does any refusal but a 503."""
    n, k = spec["n"], spec["k"]
    message = [random.randrange(PRIME) for _ in range(k)]
    word = [sum(c * x**i for i, c in enumerate(message)) % PRIME for x in range(n)]
    for position in random.sample(range(n), (n - k) // 2):
        word[position] = (word[position] + random.randrange(1, PRIME)) % PRIME
    reply = http.post(f"/v1/codes/{code}/decode", json={"received": word})
    if reply.status_code == 503:
        assert "retry-after" in reply.headers
        return False
    assert reply.status_code == 200, reply.text
    assert [found["message"] for found in reply.json()["candidates"]] == [message]
    return True


def serves(http, code, spec):
    wait_until(lambda: decodes(http, code, spec), f"{http.base_url} to serve {code}", 120)


class Load:
    """Clients that keep creating codes and decoding with them, through the balancer."""

    MOST_CODES = 150
    MOST_REQUESTS = 20_000

    def __init__(self, url):
        self.http = ready(url)
        first = new_spec()
        self.created = [(create(self.http, first), first)]
        self.answers = []
        self.stopping = threading.Event()
        self.pool = ThreadPoolExecutor(3)
        jobs = [self.keep_creating, self.keep_decoding, self.keep_decoding]
        self.jobs = [self.pool.submit(job) for job in jobs]

    def keep_creating(self):
        while len(self.created) < self.MOST_CODES and not self.stopping.wait(0.2):
            spec = new_spec()
            reply = self.http.post("/v1/codes", json=spec)
            if reply.status_code != 503:
                self.created.append((reply.raise_for_status().json()["id"], spec))

    def keep_decoding(self):
        while len(self.answers) < self.MOST_REQUESTS and not self.stopping.wait(0.02):
            self.answers.append(decodes(self.http, *random.choice(self.created)))

    def goes_on(self):
        """Waits for more right answers."""
        goal = sum(self.answers) + 30

        def reached():
            for job in self.jobs:
                if job.done():
                    job.result()
            return sum(self.answers) >= goal

        wait_until(reached, "the load to be served", 120)

    def stop(self):
        self.stopping.set()
        for job in self.jobs:
            job.result()


@pytest.fixture
def load(stack):
    """Afterwards, every code whose creation was confirmed must still be listed and served."""
    load = Load(stack.url)
    try:
        load.goes_on()
        yield load
        load.goes_on()
    finally:
        load.stop()
    for (code, spec), replica in zip(load.created, itertools.cycle(stack.replicas()), strict=False):
        serves(replica, code, spec)
        assert load.http.post("/v1/codes", json=spec).status_code != 201, f"{code} was lost"


def test_the_image_is_not_root_and_reports_its_health(stack):
    def inspect():
        return json.loads(run("docker", "inspect", stack.containers("replica")[0]))[0]

    assert inspect()["Config"]["User"] == "65532:65532"
    wait_until(lambda: inspect()["State"]["Health"]["Status"] == "healthy", "a health check", 120)


def test_the_image_holds_the_licences_of_all_that_is_in_it(stack, tmp_path):
    run("docker", "cp", stack.containers("replica")[0] + ":/licenses/.", tmp_path)
    for name in ["LICENSE-APACHE", "LICENSE-MIT", "THIRD-PARTY-NOTICES.txt"]:
        assert (tmp_path / name).read_bytes() == (ROOT / name).read_bytes()
    assert "Rust Standard Library" in (tmp_path / "rust/COPYRIGHT-library.html").read_text()
    assert "LESSER GENERAL PUBLIC LICENSE" in (tmp_path / "glibc/LGPL-2.1").read_text()


def test_the_balancer_stops_only_when_its_last_reply_is_out(stack):
    """The request takes longer than the 10 seconds that Docker would wait by default."""
    http, trials = ready(stack.url), {"errors": [1], "trials": 2**50}
    path, events = "/v1/codes/hermitian-q2-m3/simulate", {"accept": "text/event-stream"}
    with ThreadPoolExecutor(1) as pool:
        with http.stream("POST", path, json=trials, headers=events) as reply:
            stopping, started = pool.submit(stack.compose, "stop", "balancer"), time.monotonic()
            lasted = any(time.monotonic() > started + 14 for _ in reply.iter_lines())
        stopping.result()
    run("docker", "start", *stack.containers("balancer"))
    assert lasted


@pytest.mark.skipif(BINARY.parent.name != "release", reason="only a release build's size counts")
def test_the_image_is_under_30_mb(stack):
    (image,) = json.loads(run("docker", "image", "inspect", stack.images["AGCODES_IMAGE"]))
    assert image["Size"] < 30e6


def test_the_image_alone_keeps_its_codes_in_its_volume(stack):
    image = stack.images["AGCODES_IMAGE"]
    options = ["--detach", "--read-only", "--publish", "127.0.0.1::8080"]
    container = run("docker", "run", *options, image).split()[-1]
    try:

        def connect():
            return ready("http://" + run("docker", "port", container, "8080").split()[0])

        spec = new_spec()
        code = create(connect(), spec)
        run("docker", "kill", container)
        run("docker", "wait", container)
        run("docker", "start", container)
        assert decodes(connect(), code, spec)
    finally:
        run("docker", "rm", "--force", "--volumes", container)


def test_the_balancer_leaves_keys_and_errors_to_the_replicas(stack):
    http = ready(stack.url)
    assert client(stack.url).get("/v1/codes").json()["code"] == "unauthorized"
    assert http.get("/v1/codes", headers={"origin": stack.url}).status_code == 200
    assert http.get("/metrics").json()["code"] == "not_found"
    batch = bytes(223 * 10_000)
    headers = {"content-type": "application/octet-stream"}
    reply = http.post("/v1/codes/grs-f256-n255-k223/encode/raw", content=batch, headers=headers)
    assert reply.content == bytes(255 * 10_000)


def test_a_code_made_on_one_replica_serves_on_all_and_is_deleted_from_all(stack, load):
    replicas, spec = stack.replicas(), new_spec()
    code = create(replicas[0], spec)
    for replica in replicas:
        serves(replica, code, spec)

    wait_until(lambda: replicas[1].delete(f"/v1/codes/{code}").status_code != 503, "a deletion")
    for _ in range(20):
        time.sleep(DELETION_SECONDS + 0.1)
        replies = [replica.get(f"/v1/codes/{code}") for replica in replicas]
        late = [reply for reply in replies if reply.status_code != 404]
        if not late:
            return
        # The stated time holds while the store answers promptly, which a busy machine may prevent.
        assert all(reply.elapsed.total_seconds() >= STORE_PATIENCE_SECONDS for reply in late)
    pytest.fail("the code is still served")


def test_a_killed_replica_loses_nothing(stack, load):
    victim, spec = stack.containers("replica")[0], new_spec()
    code = create(stack.replicas()[0], spec)
    run("docker", "kill", victim)
    try:
        load.goes_on()
        serves(load.http, code, spec)
    finally:
        run("docker", "wait", victim)
        run("docker", "start", victim)
    serves(stack.replicas()[0], code, spec)


def test_without_the_store_known_codes_serve_and_new_ones_wait(stack, load):
    (store,), replica = stack.containers("store"), stack.replicas()[0]
    known, unknown = new_spec(), new_spec()
    code = create(replica, known)
    run("docker", "pause", store)
    try:
        refusal = replica.post("/v1/codes", json=unknown)
        assert (refusal.status_code, refusal.json()["code"]) == (503, "store_unavailable")
        assert "retry-after" in refusal.headers
        assert decodes(replica, code, known)
        assert decodes(load.http, f"grs-f{PRIME}-n9-k3", {"n": 9, "k": 3})
    finally:
        run("docker", "unpause", store)
    serves(load.http, create(replica, unknown), unknown)


def test_every_code_outlives_a_crash_of_everything(stack):
    http = ready(stack.url)
    created = [(create(http, spec), spec) for spec in [new_spec() for _ in range(10)]]
    containers = stack.containers("store") + stack.containers("replica")
    for command in ["kill", "wait", "start"]:
        run("docker", command, *containers)
    for (code, spec), replica in zip(created, itertools.cycle(stack.replicas()), strict=False):
        serves(replica, code, spec)
