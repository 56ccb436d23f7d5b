import os

import pytest

from images import import_programs
from support import client, run, serve


@pytest.fixture(scope="module")
def server():
    """The URL of a server with the default flags, shared by one file's tests."""
    with serve() as url:
        yield url


@pytest.fixture(scope="session")
def store_image():
    """Stands in for the image of SeaweedFS."""
    tag = f"agcodes-e2e-{os.getpid()}-seaweedfs"
    import_programs(tag, "weed", "sh", "chattr", "grep", "lsattr", "rm", "sleep", "timeout")
    yield tag
    run("docker", "rmi", "--force", tag)


@pytest.fixture
def http(server):
    with client(server) as connection:
        yield connection
