"""Clusters that a test starts, and what another user of the machine finds at their ports."""

import asyncio
import http.client
import json

import pytest
from distributed import Client, Security
from distributed.core import rpc

from tests.commands import PATIENCE_S, ROOT

SLURM_HERE = (
    "executor.options={nanny:false,scheduler_options:{host:127.0.0.1},"
    "worker_extra_args:['--host=127.0.0.1']}"
)
# Each line of the file `fates` decides one job, and those after the last one run.
SLURM_COMMANDS = {
    "sbatch": """
        [ "$1" = --test-only ] && exit
        echo >> asked; n=$(wc -l < asked); cp -p "$1" script$n
        case $(sed -n ${n}p fates) in
          refuse) echo "sbatch: error: QOSMaxSubmitJobPerUserLimit" >&2; exit 1;;
          cancel) ;;
          *) SLURM_JOB_NAME=rc-repro SLURM_JOB_ID=$n bash script$n </dev/null >/dev/null 2>&1 &
             echo $! > pid$n;;
        esac
        echo Submitted batch job $n
    """,
    "squeue": """
        for file in pid*; do
          state=$(ps -o stat= -p "$(cat $file)") && [ "${state#Z}" = "$state" ] && echo ${file#pid}
        done 2>/dev/null; true
    """,
    "scancel": """
        for n; do [ -e pid$n ] && kill $(pgrep -P $(cat pid$n)) $(cat pid$n); rm -f pid$n; done
    """,
}


class Cluster:
    """A scheduler with Dask's own settings, and workers that are each a process."""

    def __init__(self, lab):
        self.lab, self.card = lab, lab.folder / "scheduler.json"
        self.local = ["--host", "127.0.0.1", "--no-dashboard", "--scheduler-file", str(self.card)]
        self.local += ["--dashboard-address", "127.0.0.1:0"]
        lab.start_python("-m", "dask", "scheduler", "--port", "0", *self.local, is_quiet=True)

    def start_worker(self, classes, *options):
        options = options or ("--no-nanny",)
        words = ("-m", "dask", "worker", "--nthreads", "1", *options, *self.local)
        return self.lab.start_python(*words, path=[ROOT, classes], is_quiet=True)

    def keys_once_joined(self, n_workers):
        with Client(scheduler_file=self.card, set_as_default=False, timeout=PATIENCE_S) as client:
            client.wait_for_workers(n_workers, timeout=PATIENCE_S)
        return "executor=dask", f"executor.address={json.loads(self.card.read_text())['address']}"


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
