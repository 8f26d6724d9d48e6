"""The Helm chart in both modes, with its alerts and its dashboard."""
import json
import re
import ssl
import subprocess

import pytest
import yaml
from chart import Pod, helm, render, secret
from conftest import ROOT, wait_until
from service import Instance, at, refusal

MONITORED = {name: {"enabled": True} for name in ("serviceMonitor", "alerts", "dashboard")}


@pytest.fixture(scope="module")
def monitored():
    return render({**MONITORED, "limits": {"max-instances": 1, "max-tasks": 2_000_000}})


def test_by_default_one_replica_keeps_its_data_on_a_volume_behind_tls_and_tokens(monitored, tmp_path, start_server):
    assert monitored["StatefulSet", "city-muster"]["spec"]["replicas"] == 1
    assert ("PodDisruptionBudget", "city-muster") not in monitored
    token = secret(monitored, "city-muster-tokens", "read-write")
    pod = Pod(monitored, tmp_path / "pod", start_server)
    assert pod.is_ready()
    assert "UNAUTHENTICATED" in pod.execute("muster", "list").stderr
    assert pod.execute("muster", "create", "north", "--model", "deadline", token=token).returncode == 0
    assert "max-instances" in pod.execute("muster", "create", "south", "--model", "deadline", token=token).stderr
    assert pod.server.stop() == 0 and not pod.is_ready()
    assert list((tmp_path / "pod/var/lib/muster").rglob("muster.db"))

    pod = Pod(monitored, tmp_path / "pod", start_server)
    [endpoint] = monitored["ServiceMonitor", "city-muster"]["spec"]["endpoints"]
    trust = ssl.create_default_context(cadata=secret(monitored, **endpoint["tlsConfig"]["ca"]["secret"]))
    assert endpoint["tlsConfig"]["serverName"] == pod.env["MUSTER_SERVER_NAME"]
    reader = secret(monitored, **endpoint["authorization"]["credentials"])
    scraped = pod.get(endpoint["scheme"], "/metrics", trust, reader)
    assert 'muster_agents{instance_name="north"} 0' in scraped


@pytest.mark.parametrize("mutual", [False, True])
def test_replicas_share_a_database_and_answer_for_each_other(monitored, database, tmp_path, start_server, mutual):
    tls = {"existingSecret": "own", "mutual": True} if mutual else {}
    objects = render({"store": "postgres", "replicas": 2, "database": {"url": database.url}, "tls": tls, **MONITORED})
    objects["Secret", "own"] = monitored["Secret", "city-muster-tls"]
    assert objects["PodDisruptionBudget", "city-muster"]["spec"]["maxUnavailable"] == 1
    assert database.url not in json.dumps(objects["Deployment", "city-muster"])
    pods = [Pod(objects, tmp_path / f"pod-{i}", start_server) for i in range(2)]
    wait_until(lambda: all(pod.is_ready() for pod in pods))
    token = secret(objects, "city-muster-tokens", "read-write")
    assert pods[0].execute("muster", "create", "north", "--model", "deadline", token=token).returncode == 0
    for revision, pod in enumerate(pods, 2):
        assert pod.execute("muster", "advance", "north", "--by", "1", token=token).stdout.split()[-1] == str(revision)
    database.crash()
    wait_until(lambda: not pods[0].passes("readiness"))
    assert pods[0].passes("liveness")
    database.start()
    wait_until(lambda: all(pod.is_ready() for pod in pods))


def test_behind_a_mesh_it_runs_without_tls_and_tokens(tmp_path, start_server):
    objects = render({"tls": {"enabled": False}, "tokens": {"enabled": False}, "allowInsecure": True, **MONITORED})
    pod = Pod(objects, tmp_path / "pod", start_server)
    assert pod.is_ready() and pod.execute("muster", "list").stdout == "No instances.\n"


def test_the_pod_meets_the_restricted_standard(monitored):
    spec = monitored["StatefulSet", "city-muster"]["spec"]["template"]["spec"]
    pod, container = spec["securityContext"], spec["containers"][0]["securityContext"]
    assert pod["runAsNonRoot"] and pod["seccompProfile"]["type"] == "RuntimeDefault"
    assert container["capabilities"] == {"drop": ["ALL"]} and container["allowPrivilegeEscalation"] is False
    assert f"USER {pod['runAsUser']}:{pod['runAsGroup']}" in (ROOT / "Dockerfile").read_text()


@pytest.mark.parametrize("values, named", [
    ({"replicas": 3}, "replicas"),
    ({"store": "postgres"}, "database"),
    ({"database": {"url": "postgres://db/muster"}}, "database"),
    ({"tls": {"enabled": False}}, "enabled"),
    ({"tls": {"mutual": True}}, "existingSecret"),
    ({"replicaCount": 3}, "replicaCount")])
def test_the_schema_refuses_what_cannot_work(values, named):
    done = helm("template", values)
    assert done.returncode == 1 and "schema" in done.stderr and named in done.stderr


def test_the_alerts_fire_when_they_should():
    subprocess.run(["promtool", "test", "rules", ROOT / "tests/packaging/alerts_test.yaml"], check=True)


def test_the_alerts_and_the_dashboard_ask_for_real_series(monitored, database, start_server, tmp_path):
    rules = monitored["PrometheusRule", "city-muster"]["spec"]
    dashboard = json.loads(monitored["ConfigMap", "city-muster"]["data"]["muster.json"])
    queries = [target["expr"] for panel in dashboard["panels"] for target in panel["targets"]]
    rules["groups"].append({"name": "dashboard", "rules": [
        {"record": f"query:{i}", "expr": query.replace("$__rate_interval", "1m")} for i, query in enumerate(queries)]})
    (tmp_path / "rules.yaml").write_text(yaml.safe_dump(rules))
    subprocess.run(["promtool", "check", "rules", tmp_path / "rules.yaml"], check=True)

    server = start_server("--store", database.url, "--max-instances", 1)
    Instance(server.channel()).create([{"id": "a", "location": at(0)}]).allocation()
    assert refusal(Instance(server.channel(), "second").create)[0] == "RESOURCE_EXHAUSTED"
    scraped = server.get("/metrics")
    assert server.stop() == 0
    labels = {}
    for name, pairs in re.findall(r"^(\w+)(\{.*\})? ", scraped, re.M):
        labels.setdefault(name, {"job", "instance"}).update(re.findall(r'(\w+)="', pairs))
    queries += [rule["expr"] for rule in rules["groups"][0]["rules"]]
    queries += [variable["query"] for variable in dashboard["templating"]["list"]]
    for query in queries:
        used = set(re.findall(r"(\w+)=~?\"", query) + re.findall(r"\w+", " ".join(re.findall(r"by (\(.*?\))", query))))
        for name in re.findall(r"muster_\w+", query):
            assert name in labels and used <= labels[name], query
        assert all(pair in scraped for pair in re.findall(r'\w+="[^"]*"', query)), query
