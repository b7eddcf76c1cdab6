/** What the tests of shipping share: running a command, and a release that is served on loopback. */

import { spawn, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { chmodSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, join, resolve } from "node:path";
import { assert, mark } from "runner";

export const TOP = resolve(import.meta.dirname, "../..");

/** For tests whose subject is the same whichever host runs them. */
export const onOneHost = mark.skipIf(!("Bun" in globalThis), "does not depend on the host, and runs on Bun");

/** This machine as a release names it. */
export const SYSTEM = `${process.platform === "darwin" ? "macos" : process.platform}-${process.arch}`;

export function which(tool) {
  return process.env.PATH.split(delimiter).map((folder) => join(folder, tool)).find(existsSync);
}

export function needs(tool) {
  return mark.skipIf(!which(tool), `${tool} is not installed`);
}

/** Gives `{ status, output }`. `env` is added to this process's, unless `bare`. */
export function run([program, ...args], { cwd = TOP, env = {}, bare = false, input = "" } = {}) {
  // No proxy may stand between a test and its own server.
  const whole = bare ? env : { ...process.env, no_proxy: `127.0.0.1,${process.env.no_proxy ?? ""}`, ...env };
  const child = spawn(program, args, { cwd, env: whole });
  child.stdin.on("error", () => {}).end(input);
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.setEncoding("utf8").on("data", (text) => output += text);
  return new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (status) => resolve({ status, output }));
  });
}

/** The output of a command that must succeed. */
export async function succeed(command, options) {
  const { status, output } = await run(command, options);
  assert.equal(status, 0, output);
  return output;
}

export function writeScript(path, body) {
  mkdirSync(join(path, ".."), { recursive: true });
  writeFileSync(path, `#!/bin/sh\n${body}\n`);
  chmodSync(path, 0o755);
}

export const sha256 = (bytes) => createHash("sha256").update(bytes).digest("hex");

/** Serves `files`, by path below `url`. A file is its bytes, or a function that writes the response. */
export class ReleaseServer {
  files = new Map();
  requests = [];
  #scratch;
  #server = createServer((request, response) => {
    const path = request.url.replace("/owner/name/releases/", "");
    this.requests.push(path);
    const file = this.files.get(path);
    if (typeof file === "function") file(response);
    else response.writeHead(file ? 200 : 404).end(file);
  });

  async start(scratch) {
    this.#scratch = scratch;
    await new Promise((resolve) => this.#server.listen(0, "127.0.0.1", resolve));
    this.origin = `http://127.0.0.1:${this.#server.address().port}`;
    this.url = `${this.origin}/owner/name/releases`;
    return this;
  }

  /** Publishes at `place` an archive for each build, whose binary is the shell script given. */
  publish(place, scripts) {
    let sums = "";
    for (const [build, script] of Object.entries(scripts)) {
      const [name, program] = [`runner-${build}.tar.gz`, build.includes("windows") ? "runner.exe" : "runner"];
      writeScript(join(this.#scratch, program), script);
      spawnSync("tar", ["-czf", name, program], { cwd: this.#scratch });
      const archive = readFileSync(join(this.#scratch, name));
      this.files.set(`${place}/${name}`, archive);
      sums += `${sha256(archive)}  ${name}\n`;
    }
    this.files.set(`${place}/SHA256SUMS`, sums);
  }

  [Symbol.dispose]() {
    this.#server.closeAllConnections();
    this.#server.close();
  }
}
