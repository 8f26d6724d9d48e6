"""Several replicas on a real PostgreSQL: forwarding, and what is left after each kind of failure."""
import collections
import json
import signal
import subprocess
import urllib.error
from concurrent.futures import ThreadPoolExecutor

import grpc
import pytest
from conftest import NO_PROXY, wait_until
from muster.v1 import service_pb2
from postgres import PASSWORD, Postgres
from replicas import AGENTS, Cluster, Feed, Load, metric, patiently
from service import Folded, Instance, refusal, request
from test_access import ADMIN, NORTH, READER, TOKENS
from test_console import get, next_message
from test_crashes import Writer

# For tests in which no lease may run out, and no instance may have to wait for that.
LONG_LEASE = 600
PROBLEM = {"config": {"model": "MODEL_DEADLINE"}, "agents": AGENTS}


@pytest.fixture(scope="module")
def database():
    server = Postgres()
    yield server
    server.remove()


@pytest.fixture
def cluster(database, start_server):
    database.sql("DROP SCHEMA public CASCADE; CREATE SCHEMA public")
    replicas = Cluster(database, start_server)
    yield replicas
    for replica in replicas.all:
        assert PASSWORD not in replica.log_path.read_text()


def names(channel, **fields):
    page = Instance(channel).stub.ListInstances(request("ListInstances", **fields), timeout=60)
    assert all(summary.model and summary.allocation.counts.agents for summary in page.instances)
    return [summary.instance for summary in page.instances], page.next_page_token


def status_of(replica, path):
    try:
        return replica.get(path) and 200
    except urllib.error.HTTPError as error:
        return error.code


def test_any_replica_answers_any_call(cluster):
    replicas = cluster.grow(3, LONG_LEASE)
    every = [f"city/{i}" for i in range(6)]
    for name in every:
        Instance(replicas[0].calls, name).create(AGENTS)
    wait_until(lambda: list(collections.Counter(cluster.owners().values()).values()) == [2, 2, 2])
    for name in every:
        patiently(Instance(replicas[0].calls, name).GetAllocation)
    for replica in replicas:
        first, token = names(replica.calls, page_size=4)
        assert (first, names(replica.calls, page_token=token)) == (every[:4], (every[4:], ""))
        assert names(replica.calls, prefix="city/3") == (["city/3"], "")
        assert names(replica.calls, prefix="\0") == ([], "")

    owner, (away, further) = cluster.owner("city/0"), cluster.others("city/0")
    city = Instance(away.calls, "city/0")
    watch = Folded(Instance(further.calls, "city/0").WatchAllocation())
    watch.step()
    added = city.AddTask(task={"id": "fire", "location": {"x": 1, "y": 0}, "workload": 5, "deadline": 99})
    assert watch.until(added.revision).counts.tasks == 1
    assert refusal(city.RemoveTask, id="no") == refusal(Instance(owner.calls, "city/0").RemoveTask, id="no")
    assert refusal(city.create, AGENTS)[0] == "ALREADY_EXISTS"
    for method in service_pb2.DESCRIPTOR.services_by_name["AllocationService"].methods:
        if method.name not in ("CreateInstance", "RestoreInstance", "ListInstances", "StreamChanges", "Explain",
                               "WatchAllocation"):
            assert refusal(getattr(Instance(away.calls, "nowhere"), method.name))[0] == "NOT_FOUND", method.name
    Instance(further.calls, "copy").stub.RestoreInstance(
        service_pb2.RestoreInstanceRequest(instance="copy", state=city.ExportInstance().state))
    assert Instance(owner.calls, "copy").GetInstance().revision == added.revision

    # The console is forwarded like any caller.
    assert json.loads(away.get("/api/problem?instance=city/0"))["problem"]["tasks"][0]["id"] == "fire"
    with get(away, "/api/watch?instance=city/0") as stream:
        assert next_message(stream)["snapshot"]

    # One feed reaches instances on all replicas, and a refused batch does not end it.
    feed = Feed(away.calls)
    for name in [*every[1:], "nowhere", *every[1:]]:
        feed.send(name)
    feed.send("city/0", by=-1)
    feed.batches.put(None)
    assert [(a.revision, a.fault.code) for a in feed.answers] == [(2, 0)] * 5 + [(0, 5)] + [(3, 0)] * 5 + [(0, 3)]

    # The owner hears of deadlines and cancellations.
    assert refusal(city.GetAllocation, min_revision=99, timeout=0.3)[0] == "DEADLINE_EXCEEDED"
    wait_until(lambda: metric(owner, 'muster_rpcs_total{code="DEADLINE_EXCEEDED"') + metric(
        owner, 'muster_rpcs_total{code="CANCELLED",method="GetAllocation"'))
    wait_until(lambda: metric(owner, "muster_subscribers") == 1)
    watch.stream.cancel()
    wait_until(lambda: metric(owner, "muster_subscribers") == 0)
    assert metric(away, "muster_cluster_forwarded_calls_total") > 0

    # A repeated deletion is known everywhere, and spares a new instance of that name.
    city.DeleteInstance(request_id="once")
    Instance(further.calls, "city/0").DeleteInstance(request_id="once")
    city.create(AGENTS)
    for replica in replicas:
        Instance(replica.calls, "city/0").DeleteInstance(request_id="once")
        assert Instance(replica.calls, "city/0").GetInstance().revision == 1


def test_creations_that_race_make_one_instance(cluster):
    def create(replica):
        try:
            return Instance(replica.calls).CreateInstance(problem=PROBLEM).revision
        except grpc.RpcError as error:
            return error.code().name

    replicas = cluster.grow(3, LONG_LEASE)
    assert refusal(Instance(replicas[1].calls).CreateInstance)[0] == "INVALID_ARGUMENT"
    with ThreadPoolExecutor(9) as pool:
        assert collections.Counter(pool.map(create, replicas * 3)) == {1: 1, "ALREADY_EXISTS": 8}
    assert refusal(Instance(replicas[1].calls, "void").CreateInstance)[0] == "INVALID_ARGUMENT"
    wait_until(lambda: list(cluster.owners()) == ["city"])


def test_a_wrong_address_makes_no_loop(cluster):
    first = cluster.start(lease=LONG_LEASE)
    Instance(first.calls).create(AGENTS)
    second = cluster.start(lease=LONG_LEASE)
    cluster.database.sql(f"UPDATE muster_replicas SET address = '{second.address}'")
    assert refusal(Instance(second.calls).GetInstance)[0] == "UNAVAILABLE"
    assert metric(second, "muster_cluster_forwarded_calls_total") == 2


def test_tokens_and_mutual_tls_hold_between_replicas(cluster, tmp_path):
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes",
                    "-subj", "/CN=muster", "-addext", "subjectAltName=DNS:muster.test", "-keyout", "key", "-out",
                    "cert"], cwd=tmp_path, check=True, capture_output=True)
    (tmp_path / "tokens").write_text(TOKENS)
    key, cert = ((tmp_path / name).read_bytes() for name in ("key", "cert"))
    flags = ["--tls-cert", "cert", "--tls-key", "key", "--tls-client-ca", "cert", "--tokens", "tokens", "--peer-ca",
             "cert", "--peer-name"]

    def connect(replica, token):
        credentials = grpc.composite_channel_credentials(grpc.ssl_channel_credentials(cert, key, cert),
                                                         grpc.access_token_call_credentials(token))
        options = [*NO_PROXY, ("grpc.ssl_target_name_override", "muster.test")]
        replica.channels.append(grpc.secure_channel(replica.address, credentials, options))
        return replica.channels[-1]

    owner = cluster.start(*flags, "muster.test", lease=LONG_LEASE)
    Instance(connect(owner, ADMIN), "south").create(AGENTS).allocation()
    away, misled = (cluster.start(*flags, name, lease=LONG_LEASE) for name in ("muster.test", "other.test"))
    assert Instance(connect(away, ADMIN), "south").AdvanceClock(by=1).revision == 2
    assert next(Instance(connect(away, READER), "south").WatchAllocation()).snapshot
    assert refusal(Instance(connect(away, READER), "south").AdvanceClock, by=1)[0] == "PERMISSION_DENIED"
    assert refusal(Instance(connect(away, NORTH), "south").GetInstance)[0] == "PERMISSION_DENIED"
    assert refusal(Instance(connect(away, "x" * 20), "south").GetInstance)[0] == "UNAUTHENTICATED"
    assert [names(connect(away, token))[0] for token in (READER, NORTH)] == [["south"], []]
    assert refusal(Instance(connect(misled, ADMIN), "south").GetInstance)[0] == "UNAVAILABLE"


def test_instances_spread_to_new_replicas_and_are_handed_over_on_sigterm(cluster):
    [first] = cluster.grow(1, LONG_LEASE)
    with Load(cluster) as load:
        load.progress()
        cluster.grow(2, LONG_LEASE)
        wait_until(lambda: len(set(cluster.owners().values())) == 3)
        load.progress()
        assert metric(first, "muster_cluster_handovers_total") >= 2
        assert first.stop() == 0
        load.progress()


def test_a_killed_owners_instances_are_taken_over(cluster):
    cluster.grow(3)
    with Load(cluster) as load:
        load.progress()
        cluster.owner("north").kill()
        load.progress()
        assert sum(metric(replica, "muster_cluster_takeovers_total") for replica in cluster.live()) >= 1


def test_an_owner_frozen_in_mid_commit_is_replaced_and_can_neither_write_nor_read_when_it_wakes(cluster):
    cluster.grow(3)
    with Load(cluster) as load, ThreadPoolExecutor(1) as pool:
        load.progress()
        owner, north, stalled = cluster.owner("north"), load.cities[1], Writer("stalled")
        owner.wire.trap("stall", holding=stalled.name)
        write = pool.submit(stalled.send, Instance(owner.calls, "north"))
        assert owner.wire.caught.wait(30)
        owner.process.send_signal(signal.SIGSTOP)
        try:
            wait_until(lambda: cluster.owner("north") is not owner)
            load.progress(everybody=False)
            newest = max(writer.revisions[-1] for writer in north.writers)
            read = Instance(owner.calls).stub.GetInstance.future(request("GetInstance", instance="north"), timeout=60)
            owner.wire.release()
        finally:
            owner.process.send_signal(signal.SIGCONT)
        assert read.code() == grpc.StatusCode.UNAVAILABLE or read.result().revision >= newest
        load.progress()
        assert metric(owner, "muster_cluster_lease_losses_total") >= 1
        north.writers.append(stalled)
    assert write.exception().code() == grpc.StatusCode.UNAVAILABLE
    assert "write fenced" in [entry["event"] for entry in owner.log()]


def test_the_service_outlives_a_crash_of_the_database(cluster):
    replicas = cluster.grow(3)
    with Load(cluster) as load:
        load.progress()
        cluster.database.crash()
        try:
            for replica in replicas:
                assert refusal(Instance(replica.calls, "north").AdvanceClock, by=1)[0] == "UNAVAILABLE"
                wait_until(lambda: status_of(replica, "/readyz") == 503)
            for replica in replicas:
                wait_until(lambda: metric(replica, "muster_cluster_lease_losses_total"))
                assert refusal(Instance(replica.calls, "north").GetAllocation)[0] == "UNAVAILABLE"
                assert status_of(replica, "/healthz") == 200
        finally:
            cluster.database.start()
        load.progress()
        cluster.database.crash()  # This time it may be back within the lease.
        cluster.database.start()
        load.progress()
        wait_until(lambda: all(status_of(replica, "/readyz") == 200 for replica in replicas))


@pytest.mark.parametrize("fault", ["mute", "delay"])
def test_a_commit_of_unknown_outcome_counts_once(cluster, fault):
    replica = cluster.start(lease=LONG_LEASE)
    city = Instance(replica.calls)
    calls = [(city.CreateInstance, {"problem": PROBLEM}), (city.AdvanceClock, {"by": 1}), (city.DeleteInstance, {})]
    for revision, (call, fields) in enumerate(calls, start=1):
        replica.wire.trap(fault)
        assert refusal(call, request_id=f"call-{revision}", **fields)[0] == "UNAVAILABLE"
        answer = patiently(call, request_id=f"call-{revision}", **fields)
        if revision < 3:
            assert answer.revision == city.allocation(answer).revision == revision
            stored = cluster.database.sql("SELECT * FROM muster_records ORDER BY place")
            replica.wire.release()
            assert cluster.database.sql("SELECT * FROM muster_records ORDER BY place")[:len(stored)] == stored
            assert city.GetInstance().time == revision - 1
        else:
            replica.wire.release()
    assert refusal(city.GetInstance)[0] == "NOT_FOUND"


def test_a_damaged_instance_is_refused_and_the_others_are_served(cluster):
    first = cluster.start()
    for name in ("sound", "damaged"):
        patiently(Instance(first.calls, name).CreateInstance, problem=PROBLEM, request_id="create")
    assert first.stop() == 0
    cluster.database.sql("UPDATE muster_records SET record = 'x' WHERE instance = 'damaged'")
    second = cluster.start(lease=LONG_LEASE)
    code, message = refusal(Instance(second.calls, "damaged").GetInstance)
    assert code == "DATA_LOSS" and 'record 0 of "damaged"' in message
    assert Instance(second.calls, "sound").GetInstance().revision == 1


@pytest.mark.parametrize("flags, cause", [
    (["--in-memory"], "--store excludes"),
    (["--lease", "0.1"], "--lease is 0.1"),
    (["--advertise", "0.0.0.0:7600"], "with --advertise"),
    (["--advertise", "pod"], "is not HOST:PORT"),
    (["--peer-name", "muster"], "needs --tls-cert"),
    (["--store", f"postgres://muster:{PASSWORD}@/muster?host=/nonexistent"], "/nonexistent"),
    (["--store", f"postgres://muster:{PASSWORD}%@/muster?host=/nonexistent"], "the URL is not like"),
])
def test_bad_flags_are_named(muster, database, flags, cause):
    environment = {"MUSTER_STORE": database.url, "MUSTER_LISTEN": "127.0.0.1:0", "MUSTER_HTTP": "127.0.0.1:0"}
    done = subprocess.run([muster, "serve", *flags], env=environment, capture_output=True, text=True, timeout=60)
    assert done.returncode == 1 and cause in done.stderr and PASSWORD not in done.stderr
