/** `ssh=HOST`: starts an agent through the system's `ssh`, and first puts this program there if it can run there. */

import { type ChildProcess, spawn } from "node:child_process";
import { createReadStream, statSync } from "node:fs";
import { clearTimeout, setTimeout } from "../../base/originals.ts";
import { shellQuote } from "../../base/text.ts";
import { BUILD, VERSION } from "../../base/version.ts";
import { runtime } from "../../host/runtime.ts";
import { endingOf, streamsOfChild } from "./command.ts";
import type { Route } from "./destination.ts";
import { Refusal, Unreachable } from "./messages.ts";
import { AGENT_FLAG } from "./role.ts";
import { GREETING, type Streams } from "./wire.ts";

type SshRoute = Extract<Route, { kind: "ssh" }>;

/** Below the home folder. */
const PROGRAMS = ".cache/runner/programs";

// Scripts for `sh` there, each on one line, which any login shell can pass on. $0 is the path of the copy.
const PROBE = 'echo; echo "platform=$(uname -sm)"; if test -x "$0"; then echo copy=present; fi';
const INSTALL = [
  `mkdir -p ${PROGRAMS}`,
  `find ${PROGRAMS} -type f -mtime +30 -exec rm -f {} +`,
  'cat > "$0.$$"',
  // A connection that drops looks like the end of the file.
  'test $(wc -c < "$0.$$") -eq "$1"',
  'chmod +x "$0.$$"',
  'mv -f "$0.$$" "$0"',
].join(" && ");
/** The same platform may yet lack a library that the copy needs. */
const START = 'if "$0" --version > /dev/null 2>&1 < /dev/null; then exec "$0" "$1"; else exec runner "$1"; fi';

/** `binary` is the path of this program, if it is to be copied. */
export async function startOverSsh(route: SshRoute, binary: string | undefined, stop: AbortSignal): Promise<Streams> {
  const copy = binary && !route.runner ? await install(route, binary, stop) : undefined;
  // The command starts in the home folder, and a quoted `~` would not be expanded.
  const runner = route.runner?.replace(/^~\//, "./") ?? "runner";
  const child = ssh(route, copy ? ["sh", "-c", START, copy, AGENT_FLAG] : [runner, AGENT_FLAG]);
  const streams = streamsOfChild(child, "ssh", () => child.kill("SIGKILL"));
  const advice = "\n  if runner is not on the path there, name it with //runner=PATH, or copy it with --rsync";
  return { ...streams, ended: streams.ended.then((reason) => child.exitCode === 127 ? reason + advice : reason) };
}

function ssh({ host, options }: SshRoute, words: string[]): ChildProcess {
  // Of two settings ssh takes the first, so the user's come before ours.
  const args = [...options, "-T", "-o", "ServerAliveInterval=15", "--", host, words.map(shellQuote).join(" ")];
  if (process.platform === "win32") return spawn("ssh", args, { env: process.env });
  // It needs the terminal for its questions, but must outlive Ctrl-C so that fixtures there are torn down.
  return spawn("sh", ["-c", 'trap "" INT; exec ssh "$@"', "sh", ...args], { env: process.env });
}

/** Gives the path of the copy there, or nothing if that is another platform. */
async function install(route: SshRoute, binary: string, stop: AbortSignal): Promise<string | undefined> {
  const os = process.getBuiltinModule("node:os");
  const platform = `${os.type()} ${os.machine()}`;
  const path = `${PROGRAMS}/runner-${VERSION}-${BUILD}-${runtime.name}-${platform}`.replaceAll(" ", "-");
  const probe = ssh(route, ["sh", "-c", PROBE, path]);
  probe.stdin!.end();
  const timer = setTimeout(() => probe.kill("SIGKILL"), GREETING.seconds * 1000);
  const { lines, description } = await outcomeOf(probe, stop).finally(() => clearTimeout(timer));
  // 255 is a failure of ssh itself. Any other means a system without `sh`.
  if (probe.exitCode === 255 || probe.exitCode === null) throw new Unreachable(description);
  if (!lines.includes(`platform=${platform}`)) return undefined;
  if (lines.includes("copy=present")) return path;

  const upload = ssh(route, ["sh", "-c", INSTALL, path, String(statSync(binary).size)]);
  createReadStream(binary).pipe(upload.stdin!);
  const ending = await outcomeOf(upload, stop);
  if (ending.succeeded) return path;
  const Fault = upload.exitCode === 255 || upload.exitCode === null ? Unreachable : Refusal;
  throw new Fault(`the runner could not be copied to ~/${PROGRAMS}: ${ending.description}`);
}

async function outcomeOf(child: ChildProcess, stop: AbortSignal) {
  const kill = () => child.kill("SIGKILL");
  let output = "";
  child.stdin!.on("error", () => {/* Its exit says why. */});
  child.stdout!.on("data", (chunk) => output = (output + chunk).slice(-GREETING.bytes));
  stop.addEventListener("abort", kill);
  const ending = await endingOf(child, "ssh");
  stop.removeEventListener("abort", kill);
  return { ...ending, lines: output.split(/\r?\n/) };
}
