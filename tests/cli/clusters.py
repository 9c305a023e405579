"""What another user of the machine finds at the ports of a cluster that a test has started."""

import asyncio
import http.client

import pytest
from distributed import Security
from distributed.core import rpc


async def ask_identity(address, security):
    arguments = security.get_connection_args("client") | {"require_encryption": False}
    async with rpc(address, connection_args=arguments, timeout=1) as server:
        return await server.identity()


def status_of(port, page):
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
    try:
        connection.request("GET", page)
        return connection.getresponse().status
    finally:
        connection.close()


def assert_is_private(client):
    scheduler = client.sync(client.scheduler.identity)
    (worker,) = scheduler["workers"].values()
    # Another key, whose holder is willing to trust our servers.
    stranger = Security.temporary()
    stranger.tls_ca_file = client.security.tls_ca_file
    for address in (scheduler["address"], *scheduler["workers"], worker["nanny"]):
        assert address.startswith("tls://127.0.0.1:")
        assert client.sync(ask_identity, address, client.security)["id"]
        for tried in (address, address.replace("tls:", "tcp:")):
            with pytest.raises(OSError):  # noqa: PT011 (it depends on who hangs up first)
                asyncio.run(ask_identity(tried, stranger))

    for server in (scheduler, worker):
        for page in ("/health", "/metrics", "/status", "/info/main/logs.html"):
            assert status_of(server["services"]["dashboard"], page) == 404
    hosts = client.run(lambda dask_worker: dask_worker.http_server.address)
    assert set(hosts.values()) == {"127.0.0.1"}
