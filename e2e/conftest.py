import pytest

from support import client, serve


@pytest.fixture(scope="module")
def server():
    """The URL of a server with the default flags, shared by one file's tests."""
    with serve() as url:
        yield url


@pytest.fixture
def http(server):
    with client(server) as connection:
        yield connection
