/** Other machines, played on this one: a second folder, a `--serve`, an `sshd`, and a link that can be cut. */

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, cpSync, existsSync, mkdirSync } from "node:fs";
import { connect, createServer } from "node:net";
import { userInfo } from "node:os";
import { delimiter, join } from "node:path";
import { shellQuote } from "../../../src/base/text.ts";
import { until } from "../../support/project.ts";

export const TOKEN = { RUNNER_TOKEN: "a secret for the tests" };

export function findProgram(name: string): string | undefined {
  return [...process.env.PATH.split(delimiter), "/usr/sbin"].map((folder) => join(folder, name)).find(existsSync);
}

export function isAlive(pid: number | string): boolean {
  try {
    // An orphan that nobody has reaped yet is dead too.
    return !execFileSync("ps", ["-o", "stat=", "-p", String(pid)], { encoding: "utf8" }).includes("Z");
  } catch {
    return false;
  }
}

/** Copies the project as it is now to another path, which is hard on any shell that meets it unquoted. */
export function twinOf(project): string {
  const folder = join(project.root, "..", "far 'away' $(exit 1)");
  cpSync(project.root, folder, { recursive: true });
  return folder;
}

export function execIn(folder: string): string {
  return `exec=cd ${shellQuote(folder)} && runner`;
}

/** Starts `runner --serve` on a free port. */
export async function startServer(folder: string, request, env = {}) {
  const child = spawn("runner", ["--serve=0"], { cwd: folder, env: { ...process.env, ...TOKEN, ...env } });
  const server = { child, output: "", port: 0, exited: once(child, "exit") };
  request.addFinalizer(() => child.kill("SIGKILL"));
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => server.output += text);
  await until(() => server.output.includes("\n"));
  server.port = Number(/ on 127\.0\.0\.1:(\d+)\n/.exec(server.output)?.[1]);
  if (!server.port) throw new Error(server.output);
  return server;
}

export async function listen(handle, request): Promise<number> {
  const server = createServer(handle).listen(0, "127.0.0.1");
  await once(server, "listening");
  request.addFinalizer(() => void server.close());
  return server.address().port;
}

export async function freePort(): Promise<number> {
  let close;
  const port = await listen(() => {}, { addFinalizer: (finalizer) => close = finalizer });
  close();
  return port;
}

/** Stands between a client and a port. It sees the traffic, and can cut it off or swallow it. */
export async function startLink(target: number, request) {
  const sockets = [];
  const link = { port: 0, traffic: "", isSilent: false, cut: () => sockets.forEach((socket) => socket.destroy()) };
  request.addFinalizer(link.cut);
  link.port = await listen((client) => {
    const server = connect(target, "127.0.0.1");
    sockets.push(client, server);
    for (const [from, to] of [[client, server], [server, client]]) {
      from.on("error", () => {}).on("close", () => link.isSilent || to.end()).on("data", (bytes) => {
        link.traffic += bytes.toString("latin1");
        if (!link.isSilent) to.write(bytes);
      });
    }
  }, request);
  return link;
}

/**
 * Starts OpenSSH's server on loopback, with throwaway keys. A login gets a banner on both streams, and a home folder
 * of its own. `runner` is not on its path.
 */
export async function startSshd(tmpdir, request) {
  const [folder, home] = [tmpdir.join("ssh"), tmpdir.join("home")];
  for (const path of [folder, home]) mkdirSync(path);
  const write = (name: string, ...lines: string[]) => {
    tmpdir.write(`ssh/${name}`, lines.join("\n") + "\n");
    return join(folder, name);
  };
  for (const key of ["host", "user"]) execFileSync("ssh-keygen", ["-qt", "ed25519", "-N", "", "-f", join(folder, key)]);
  const passed = { HOME: home, TRACE: tmpdir.join("trace") };
  for (const name of ["RUNNER_HOST", "RUNNER_BINARY"]) if (process.env[name]) passed[name] = process.env[name];
  const login = write(
    "login",
    "#!/bin/sh",
    "printf 'Welcome!\\n{\"type\": no newline'",
    ...Object.entries(passed).map(([name, value]) => `export ${name}=${shellQuote(value)}`),
    'cd && PATH=/usr/bin:/bin exec sh -c "$SSH_ORIGINAL_COMMAND"',
  );
  chmodSync(login, 0o755);
  const port = await freePort();
  const configuration = write(
    "sshd_config",
    `ListenAddress 127.0.0.1:${port}`,
    `HostKey ${folder}/host`,
    `AuthorizedKeysFile ${folder}/user.pub`,
    `Banner ${write("banner", "Authorized use only")}`,
    `ForceCommand ${login}`,
    "AuthenticationMethods publickey",
    "StrictModes no",
    "PidFile none",
  );
  // As root it insists on this empty folder, which only its service makes.
  if (process.platform === "linux" && process.getuid() === 0) mkdirSync("/run/sshd", { recursive: true });
  const child = spawn(findProgram("sshd"), ["-De", "-f", configuration], { stdio: ["ignore", "ignore", "pipe"] });
  request.addFinalizer(() => child.kill());
  let log = "";
  child.stderr.on("data", (text) => log += text);
  await until(() => log.includes("Server listening") || child.exitCode !== null);
  if (child.exitCode !== null) throw new Error(`sshd did not start: ${log}`);

  const client = write(
    "ssh_config",
    "HostName 127.0.0.1",
    "HostKeyAlias box",
    `User ${userInfo().username}`,
    `IdentityFile ${folder}/user`,
    "IdentitiesOnly yes",
    "BatchMode yes",
    `UserKnownHostsFile ${write("known_hosts", `box ${tmpdir.read("ssh/host.pub")}`)}`,
  );
  return { home, port, tx: (through = port) => `ssh=-F ${client} -p ${through} box` };
}
