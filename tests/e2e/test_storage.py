"""Restarts, a full disk, export and backup, with the real program."""
import contextlib
import json
import resource
import sqlite3
import subprocess

import grpc
from conftest import wait_until
from service import Folded, Instance, at, refusal, rows

AGENTS = [{"id": "a", "location": at(0)}, {"id": "b", "location": at(50)}]


def task(name, x=10):
    return {"id": name, "location": at(x), "workload": 30, "deadline": 500}


def busy_city(server):
    city = Instance(server.channel()).create(AGENTS, [task("t")], solver="dsa-sdp")
    city.AddTask(task=task("u", 70), request_id="add-u")
    city.allocation(city.AdvanceClock(to=15))
    return city


def assert_same_city(copy, instance, allocation):
    assert (copy.GetInstance(), copy.allocation()) == (instance, allocation)
    assert copy.AddTask(task=task("u", 70), request_id="add-u").revision == 2
    assert copy.allocation(copy.AdvanceClock(to=100)).counts.completed == 2


def test_after_a_kill_all_is_as_it_was_and_a_subscriber_resumes(start_server):
    first = start_server()
    city = busy_city(first)
    watch = Folded(city.WatchAllocation())
    last = watch.step()
    before = city.GetInstance(), city.allocation()
    first.kill()

    city = Instance(start_server().channel())
    watch.stream = city.WatchAllocation(after_sequence=last.sequence, epoch=last.epoch)
    assert_same_city(city, *before)
    watch.until(revision=4)
    assert watch.snapshots == 1 and len(watch.outcomes) == 2 and watch.last.total_stats.reassignments == 0


def test_a_wall_clock_catches_up_after_a_restart(start_server):
    first = start_server()
    city = Instance(first.channel()).create([{"id": "a"}], clock="CLOCK_WALL")
    added = city.allocation(city.AddTask(task={"id": "t", "workload": 1, "deadline": 1e11}))
    first.kill()
    city = Instance(start_server().channel())
    watch = Folded(city.WatchAllocation())
    wait_until(lambda: watch.step().counts.completed)
    assert watch.last.time == added.assignments[0].end


def test_without_storage_nothing_is_kept(start_server, tmp_path):
    first = start_server("--in-memory")
    busy_city(first)
    first.kill()
    assert refusal(Instance(start_server("--in-memory").channel()).GetInstance)[0] == "NOT_FOUND"
    assert not (tmp_path / "muster-data").exists()


def test_a_second_server_and_a_damaged_store_are_refused(muster, server, tmp_path):
    def complaint():
        run = subprocess.run([muster, "serve", "--listen", "127.0.0.1:0", "--http", "127.0.0.1:0"], cwd=tmp_path,
                             capture_output=True, text=True, timeout=30)
        assert run.returncode == 1
        return run.stderr

    busy_city(server)
    assert 'cannot open the data folder "muster-data": another server has it open' in complaint()
    assert server.stop() == 0
    database = tmp_path / "muster-data/muster.db"
    database.write_bytes(database.read_bytes().replace(b"add-u", b"add-v"))
    assert complaint().startswith('DATA_LOSS: cannot read the data folder "muster-data": instance "city": record')


def test_a_full_disk_stops_writers_until_there_is_space(start_server, tmp_path):
    server = start_server()
    city = busy_city(server)
    watch = Folded(city.WatchAllocation())
    before = city.GetInstance()
    log_size = (tmp_path / "muster-data/muster.db-wal").stat().st_size
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (log_size, resource.RLIM_INFINITY))
    changes = [{"add_task": {"task": task(f"{i:0200}")}} for i in range(2000)]

    code, message = refusal(city.ApplyChanges, changes=changes, request_id="big")
    assert code == "UNAVAILABLE" and message.startswith("the store cannot be written: ")
    assert city.GetInstance() == before and city.allocation().revision == before.revision
    assert "muster_store_failures_total 1" in server.get("/metrics")

    def accepted():
        with contextlib.suppress(grpc.RpcError):
            return city.ApplyChanges(changes=changes, request_id="big")

    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
    assert watch.until(wait_until(accepted).revision).revision == before.revision + 1
    assert watch.snapshots == 1 and watch.rows == rows(city.allocation().assignments)
    assert [entry["event"] for entry in server.log()][-2:] == ["the store cannot be written", "the store works again"]


def test_export_and_restore_move_an_instance_whole(muster, start_server):
    source, target = start_server(), start_server("--data-dir", "other")
    city = busy_city(source)
    exported = subprocess.check_output([muster, "export", "city", "--server", source.address], text=True)

    def restore(text):
        return subprocess.run([muster, "restore", "city", "-", "--server", target.address], input=text,
                              capture_output=True, text=True)

    state = json.loads(exported)
    for edit, cause in [({"formatVersion": 3}, "format_version is 3, and this server reads up to 2"),
                        ({"formatVersion": 4, "novelty": 1}, "format_version is 4"),
                        ({"agents": []}, "names an unknown agent"), ({"updates": []}, "updates is empty")]:
        assert cause in restore(json.dumps({**state, **edit})).stderr
    assert restore(exported).stdout == "city is at revision 3\n"
    assert restore(exported).stderr.startswith("ALREADY_EXISTS")
    target.kill()
    assert_same_city(Instance(start_server("--data-dir", "other").channel()), city.GetInstance(), city.allocation())


def test_a_backup_of_a_running_server_opens(start_server, tmp_path):
    city = busy_city(start_server())
    (tmp_path / "backup").mkdir()
    with contextlib.closing(sqlite3.connect(tmp_path / "muster-data/muster.db")) as live:
        with contextlib.closing(sqlite3.connect(tmp_path / "backup/muster.db")) as backup:
            live.backup(backup)
    assert_same_city(Instance(start_server("--data-dir", "backup").channel()), city.GetInstance(), city.allocation())
