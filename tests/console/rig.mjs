// Runs the real program and a real browser. MUSTER_PROGRAM and MUSTER_BROWSER name them.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("../../", import.meta.url));
const PROGRAM = resolve(process.env.MUSTER_PROGRAM ?? join(ROOT, "build/bin/muster"));

export function launchBrowser() {
  return createRequire(join(ROOT, "build/tools/"))("playwright-core").chromium.launch({
    executablePath: process.env.MUSTER_BROWSER ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
    args: ["--disable-gpu", "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
  });
}

/** `muster serve` in a folder of its own. Started again, it has the same ports and data. */
export class Server {
  folder = mkdtempSync(join(tmpdir(), "muster-console-"));
  grpc = "127.0.0.1:0";
  http = "127.0.0.1:0";
  log = "";
  /** For the command line. */
  token = "";
  #process;

  async start(...flags) {
    const command = ["serve", "--listen", this.grpc, "--http", this.http, "--log-level", "debug", ...flags];
    this.#process = spawn(PROGRAM, command, { cwd: this.folder, stdio: ["ignore", "ignore", "pipe"] });
    const { grpc, http } = await new Promise((listening, failed) => {
      this.#process.on("error", failed).on("close", () => failed(new Error(this.log)));
      createInterface(this.#process.stderr).on("line", (line) => {
        this.log += `${line}\n`;
        if (line.includes('"listening"')) listening(JSON.parse(line));
      });
    });
    return Object.assign(this, { grpc, http });
  }

  async stop() {
    if (this.#process?.exitCode !== null || this.#process.signalCode !== null) return;
    this.#process.kill("SIGTERM");
    assert.deepEqual(await once(this.#process, "exit"), [0, null]);
  }

  async discard() {
    await this.stop();
    rmSync(this.folder, { recursive: true });
  }

  /** Runs a subcommand against it, with `input` as JSON on standard input. */
  muster(words, input) {
    const env = { ...process.env, MUSTER_TOKEN: this.token };
    const options = { env, encoding: "utf8", input: JSON.stringify(input), maxBuffer: Infinity };
    return execFileSync(PROGRAM, [...words, "--server", this.grpc], options);
  }

  create(name, problem) {
    this.muster(["create", name, "-"], problem);
  }

  apply(name, ...changes) {
    this.muster(["apply", name, "-"], { changes });
  }
}
