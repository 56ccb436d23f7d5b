"""What got a 201 is on the disk, and not only in the kernel's cache.

The store lives on a file system inside a file. A copy of that file holds what the disk was sent,
and so is what a power cut would leave.
"""

import contextlib
import subprocess

import pytest

from support import BINARY, ROOT, client, run, serve, wait_until

SPECS = [{"family": "grs", "field": 251, "n": 20, "k": k} for k in range(1, 6)]
CREDENTIALS = {"AWS_ACCESS_KEY_ID": "agcodes", "AWS_SECRET_ACCESS_KEY": "a-test-secret"}


@contextlib.contextmanager
def mounted(disk):
    directory = disk.with_suffix(".mount")
    directory.mkdir()
    # Left alone, the journal would reach the disk every 5 seconds.
    run("mount", "-o", "loop,commit=600", disk, directory)
    try:
        yield directory
    finally:
        run("umount", directory)


def on_a_directory(directory, _image):
    return serve(store=str(directory))


@contextlib.contextmanager
def on_the_compose_store(directory, image):
    options = [f"--volume={directory}:/data", f"--volume={ROOT}/docker/store.sh:/store.sh:ro"]
    options += [f"--env={name}={value}" for name, value in CREDENTIALS.items()]
    options += ["--publish=127.0.0.1::8333", "--dns=127.0.0.1"]
    container = run("docker", "run", "--detach", *options, image, "sh", "/store.sh").split()[-1]
    try:
        check = ["docker", "exec", container, "sh", "-c", "test -e /tmp/bucket-made"]
        wait_until(lambda: subprocess.call(check) == 0, "the bucket", 180, pause=1)
        endpoint = "http://" + run("docker", "port", container, "8333").split()[0]
        with serve(store="s3://agcodes/specs", env=CREDENTIALS | {"AWS_ENDPOINT": endpoint}) as url:
            yield url
    finally:
        print(run("docker", "logs", "--tail", "40", container))
        run("docker", "rm", "--force", container)


def answered(request):
    """The first reply that is no 503, which a store that is still starting may cause."""
    replies = []
    wait_until(lambda: replies.append(request()) or replies[-1].status_code != 503, "the store")
    return replies[-1]


@pytest.mark.parametrize("service", [on_a_directory, on_the_compose_store])
def test_creations_and_deletions_outlive_a_power_cut(service, store_image, tmp_path):
    disk, after = tmp_path / "disk", tmp_path / "after"
    run("mkfs.ext4", "-q", "-E", "lazy_itable_init=0,lazy_journal_init=0", disk, "512M")
    with mounted(disk) as directory, service(directory, store_image) as url, client(url) as http:
        created = [answered(lambda spec=spec: http.post("/v1/codes", json=spec)) for spec in SPECS]
        deleted, *kept = [f"/v1/codes/{reply.raise_for_status().json()['id']}" for reply in created]
        assert answered(lambda: http.delete(deleted)).status_code == 204
        run("cp", "--sparse=always", disk, after)

    with mounted(after) as directory, service(directory, store_image) as url, client(url) as http:
        found = [answered(lambda path=path: http.get(path)) for path in kept]
        assert [reply.json().get("spec") for reply in found] == SPECS[1:]
        assert http.get(deleted).status_code == 404


def test_a_parity_and_a_repair_outlive_a_power_cut(tmp_path):
    disk, protected, repaired = (tmp_path / name for name in ["disk", "protected", "repaired"])
    original = bytes(range(251)) * 1000
    run("mkfs.ext4", "-q", "-E", "lazy_itable_init=0,lazy_journal_init=0", disk, "32M")
    with mounted(disk) as directory:
        file = directory / "data"
        file.write_bytes(original)
        run("sync", file)
        run(BINARY, "protect", file)
        run("cp", "--sparse=always", disk, protected)
        file.write_bytes(original[5:])
        run("sync", file)
        run(BINARY, "repair", file)
        run("cp", "--sparse=always", disk, repaired)

    with mounted(protected) as directory:
        assert "intact" in run(BINARY, "verify", directory / "data")
    with mounted(repaired) as directory:
        assert (directory / "data").read_bytes() == original
        assert (directory / "data.damaged").read_bytes() == original[5:]
