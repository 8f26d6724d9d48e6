"""`cmake --install`, the .deb, and the files that describe the image."""
import re
import shutil
import subprocess
from pathlib import Path

import pytest
import yaml
from conftest import PROGRAM, ROOT

BUILD = Path(PROGRAM).parents[1]


def run(*command, cwd=None):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def files(folder):
    return {path.relative_to(folder) for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """An installation that has been moved since."""
    folder = tmp_path_factory.mktemp("installed")
    run("cmake", "--install", BUILD, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved")


def test_the_program_runs_the_demo_from_any_folder(prefix, tmp_path):
    assert "completed" in run(prefix / "bin/muster", "demo", cwd=tmp_path).lower()
    assert not files(tmp_path)


def test_the_proto_files_compile_where_they_are_installed(prefix, tmp_path):
    protos = sorted((prefix / "include/muster/v1").glob("*.proto"))
    assert [path.name for path in protos] == sorted(path.name for path in (ROOT / "proto/muster/v1").iterdir())
    run("protoc", "-I", prefix / "include", f"--python_out={tmp_path}", *protos)


def test_a_project_elsewhere_builds_with_find_package(prefix, tmp_path, server):
    project = shutil.copytree(ROOT / "tests/packaging/consumer", tmp_path / "project")
    for example in ("dispatch_loop.cc", "embedded/embedded.cc"):
        shutil.copy(ROOT / "examples" / example, project)
    run("cmake", "-G", "Ninja", "-B", "build", f"-DCMAKE_PREFIX_PATH={prefix}", cwd=project)
    assert f"{ROOT}/" not in (project / "build/build.ninja").read_text()
    run("cmake", "--build", "build", cwd=project)
    assert "flood-3 completed at 560" in run(project / "build/dispatch_loop", server.address)
    # The trips of 50 and 100 take 25 and 50.
    assert run(project / "build/embedded").splitlines() == [
        "engine-7 is at fire-1 from 25 to 85", "engine-9 is at fire-1 from 50 to 110"]
    # At speed 5 the trip of 5 takes 1 s. At speed 1 it takes 5, and the work 10.
    assert run(project / "build/released_api").splitlines() == ["t 1", "1", "1", "15 1"]


def test_only_the_offered_headers_and_their_includes_are_installed(prefix):
    root = prefix / "include/muster"
    installed = {str(path) for path in files(root) if path.parts[0] in ("client", "solvers")}
    manual = (ROOT / "docs/compatibility.md").read_text()
    pending = [f"{folder}{name}" for folder, names in re.findall(r"^\| `(\S+/)` \| ([^|]*) \|", manual, re.M)
               for name in re.findall(r"`(\S+\.h)`", names)]
    needed = set()
    while pending:
        needed.add(header := pending.pop())
        pending += set(re.findall(r'#include "((?:client|solvers)/\S+)"', (root / header).read_text())) - needed
    assert installed == needed
    assert not [header for header in installed if "/auto/" in header]


def test_the_deb_holds_the_same_and_needs_only_the_packages_of_the_image(prefix, tmp_path):
    run("cpack", "--config", BUILD / "CPackConfig.cmake", cwd=tmp_path)
    [package] = tmp_path.glob("muster_*.deb")
    run("dpkg-deb", "--extract", package, tmp_path / "root")
    assert files(tmp_path / "root/usr") == files(prefix)
    needed = {entry.split()[0] for entry in run("dpkg-deb", "--field", package, "Depends").split(",")}
    listed = set(run(ROOT / "scripts/install-packages.sh", "--list", "run").split())
    assert needed - {"libc6", "libgcc-s1", "libstdc++6"} == listed - {"ca-certificates"}


def test_the_image_compose_and_the_chart_name_this_version():
    version = run(PROGRAM, "--version").split()[-1]
    assert yaml.safe_load((ROOT / "helm/Chart.yaml").read_text())["appVersion"] == version
    assert yaml.safe_load((ROOT / "compose.yaml").read_text())["services"]["muster"]["image"] == f"muster:{version}"


def test_the_environment_of_the_image_and_compose_starts_a_healthy_server(start_server):
    dockerfile = (ROOT / "Dockerfile").read_text()
    variables = dict(pair.split("=") for pair in re.search(r"^ENV (.*)", dockerfile, re.M)[1].split())
    variables = {name: re.sub(r":\d+$", ":0", value) for name, value in variables.items()}
    compose = yaml.safe_load((ROOT / "compose.yaml").read_text())["services"]
    server = start_server(env={**variables, **compose["muster"]["environment"]})
    check = yaml.safe_load(re.search(r"^HEALTHCHECK .* CMD (.*)", dockerfile, re.M)[1])
    check = [PROGRAM, *check[1:], "--server", server.address.replace("0.0.0.0", "127.0.0.1")]
    assert run(*check) == "serving\n"
    server.stop()
    assert subprocess.run(check, capture_output=True).returncode == 1


def test_the_prometheus_of_compose_finds_its_config_and_rules(tmp_path):
    for volume in yaml.safe_load((ROOT / "compose.yaml").read_text())["services"]["prometheus"]["volumes"]:
        source, target, _ = volume.split(":")
        shutil.copy(ROOT / source, tmp_path / Path(target).name)
    assert "rules found" in run("promtool", "check", "config", tmp_path / "prometheus.yml")
