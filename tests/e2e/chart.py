"""Renders the Helm chart, and plays the kubelet for its pod."""
import base64
import json
import os
import re
import socket
import ssl
import subprocess
import urllib.request

import yaml
from conftest import PROGRAM, ROOT


def helm(command, values, *flags):
    return subprocess.run([ROOT / "scripts/helm.sh", command, ROOT / "helm", "--values", "-", *flags],
                          input=json.dumps(values), capture_output=True, text=True, timeout=300)


def render(values):
    """The objects by kind and name, once the chart has passed the linter with these values."""
    for command, *flags in (["lint", "--strict"], ["template", "--name-template", "city", "--namespace", "dispatch"]):
        done = helm(command, values, *flags)
        assert done.returncode == 0, done.stdout + done.stderr
    return {(item["kind"], item["metadata"]["name"]): item for item in yaml.safe_load_all(done.stdout) if item}


def secret(objects, name, key):
    return base64.b64decode(objects["Secret", name]["data"][key]).decode()


class Pod:
    """The real program with the rendered arguments, environment and files. Only mount points and ports differ."""

    def __init__(self, objects, folder, start_server):
        [workload] = [item for (kind, _), item in objects.items() if kind in ("Deployment", "StatefulSet")]
        self.spec = workload["spec"]["template"]["spec"]
        [self.container] = self.spec["containers"]
        self.objects, self.folder = objects, folder
        volumes = {volume["name"]: volume for volume in self.spec["volumes"]}
        for mount in self.container["volumeMounts"]:
            target = folder / mount["mountPath"][1:]
            target.mkdir(parents=True, exist_ok=True)
            if name := volumes.get(mount["name"], {}).get("secret", {}).get("secretName"):
                for key in objects["Secret", name]["data"]:
                    (target / key).write_text(secret(objects, name, key))
        self.env = {entry["name"]: self._value(entry) for entry in self.container["env"]}
        command, *arguments = [self._local(re.sub(r"\$\((\w+)\)", lambda name: self.env[name[1]], argument))
                               for argument in self.container["args"]]
        assert command == "serve"
        self.server = start_server(*arguments, env=self.env)
        self.ports = {"grpc": int(self.server.address.split(":")[1]), "http": int(self.server.http.split(":")[1])}

    def _local(self, text):
        for port in self.container["ports"]:
            text = re.sub(f":{port['containerPort']}$", ":0", text)
        for mount in self.container["volumeMounts"]:
            if found := re.fullmatch(f"(--.*=|)({mount['mountPath']}/.*)", text):
                return f"{found[1]}{self.folder}{found[2]}"
        return text

    def _value(self, entry):
        if "value" in entry:
            return self._local(entry["value"])
        if entry["valueFrom"].get("fieldRef") == {"fieldPath": "status.podIP"}:
            return "127.0.0.1"
        return secret(self.objects, **entry["valueFrom"]["secretKeyRef"])

    def execute(self, program, *arguments, token=None):
        """As `kubectl exec` does."""
        assert program == "muster"
        variables = {**os.environ, **self.env, "MUSTER_SERVER": f"127.0.0.1:{self.ports['grpc']}"}
        return subprocess.run([PROGRAM, *arguments], env={**variables, **({"MUSTER_TOKEN": token} if token else {})},
                              capture_output=True, text=True, timeout=60)

    def get(self, scheme, path, context, token=None):
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}),
                                             urllib.request.HTTPSHandler(context=context))
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        url = f"{scheme.lower()}://127.0.0.1:{self.ports['http']}{path}"
        with opener.open(urllib.request.Request(url, headers=headers), timeout=30) as response:
            return response.read().decode()

    def passes(self, kind):
        probe = self.container[f"{kind}Probe"]
        if "exec" in probe:
            return self.execute(*probe["exec"]["command"]).returncode == 0
        try:
            if "tcpSocket" in probe:
                socket.create_connection(("127.0.0.1", self.ports[probe["tcpSocket"]["port"]])).close()
            else:
                assert probe["httpGet"]["port"] == "http"
                self.get(probe["httpGet"]["scheme"], probe["httpGet"]["path"], ssl._create_unverified_context())
        except OSError:
            return False
        return True

    def is_ready(self):
        return all(self.passes(kind) for kind in ("startup", "liveness", "readiness"))
