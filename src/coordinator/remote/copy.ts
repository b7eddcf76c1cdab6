/**
 * `--rsync`: runs `rsync` on both machines and carries its stream in messages. So it works the same over every kind of
 * connection, logs in no second time, and is not upset by a banner.
 */

import { spawn } from "node:child_process";
import type { Readable, Writable } from "node:stream";
import { endingOf } from "./command.ts";
import { type Bytes, expectFrom, Refusal, type WireToAgent, type WireToCoordinator } from "./messages.ts";

/**
 * Stands in for ssh. It writes the arguments for the other `rsync` as one line, and then joins its own streams to
 * descriptors 3 and 4. It ends when 3 does, which `rsync` waits for.
 */
const TUNNEL = 'shift 2; echo "$@" >&4; exec 5<&0; cat <&5 >&4 & exec cat <&3';
/** The `rsync` of macOS splits this at every space, whatever the quotes, so the script comes by way of a variable. */
const SHELL = "sh -c eval${IFS}$RUNNER_TUNNEL sh";
const OPTIONS = ["-rlptz", "--delete", "--exclude=.git", "--exclude=.runner", "--blocking-io", "-e", SHELL];
/** Some files went away during the copy, as an editor's do. */
const VANISHED = 24;

/** `thorough` compares contents, where `rsync` would go by size and time. */
export async function sendCopy(wire: WireToAgent, root: string, thorough: boolean): Promise<void> {
  const child = spawn("rsync", [...OPTIONS, ...thorough ? ["--checksum"] : [], "./", "agent:."], {
    cwd: root,
    stdio: ["ignore", "pipe", "pipe", "pipe", "pipe"],
    env: { ...process.env, RUNNER_TUNNEL: TUNNEL },
  });
  const ending = endingOf(child, "rsync");
  child.stdout?.resume();
  const [input, output] = [child.stdio[3] as Writable, child.stdio[4] as Readable];
  const args = child.pid === undefined ? undefined : await Promise.race([firstLine(output), ending]);
  if (typeof args !== "string") {
    throw new Refusal(`the project could not be copied: here, ${(await ending).description}`);
  }

  input.on("error", () => {/* Its exit says why. */});
  wire.send({ type: "copy", args: args.split(" ") });
  const endForwarding = forward(output, wire);
  let reply;
  try {
    while ((reply = await expectFrom(wire, "bytes", "copied")).type === "bytes") deliver(reply, input);
  } catch (error) {
    child.kill();
    throw error;
  } finally {
    endForwarding();
    input.end();
  }
  const { succeeded, description } = await ending;
  if (succeeded || child.exitCode === VANISHED) return;
  throw new Refusal(
    `the project could not be copied: ${reply.fault ? `there, ${reply.fault}\n  ` : ""}here, ${description}`,
  );
}

/** The agent's side. */
export async function receiveCopy(wire: WireToCoordinator, args: string[], root: string): Promise<void> {
  const child = spawn("rsync", args, { cwd: root, env: process.env });
  child.stdin?.on("error", () => {/* Its exit says why. */});
  const endForwarding = child.stdout && forward(child.stdout, wire);
  const told = endingOf(child, "rsync").then(({ succeeded, description }) => {
    endForwarding?.();
    wire.send({ type: "copied", fault: succeeded ? undefined : description });
  });
  for (let message; (message = await wire.next());) {
    if (message.type !== "bytes" || message.data === undefined) break;
    deliver(message, child.stdin);
  }
  child.stdin?.end();
  await told;
}

/** The result sends the end of the stream if that has not gone yet, so that nothing of it comes after a later message. */
function forward(source: Readable, wire: WireToAgent | WireToCoordinator): () => void {
  let isEnded = false;
  const end = () => {
    if (!isEnded) wire.send({ type: "bytes" });
    isEnded = true;
  };
  source.on("end", end).on("data", (chunk: Buffer) => {
    if (isEnded) return;
    wire.send({ type: "bytes", data: chunk.toString("base64") });
    source.pause();
    void wire.drained().then(() => source.resume());
  }).resume();
  return end;
}

function deliver({ data }: Bytes, sink: Writable | null): void {
  if (data !== undefined) sink?.write(Buffer.from(data, "base64"));
}

/** Leaves the stream paused, with all that follows the line. */
function firstLine(stream: Readable): Promise<string> {
  return new Promise((resolve) => {
    let seen = Buffer.alloc(0);
    stream.on("data", function take(chunk: Buffer) {
      seen = Buffer.concat([seen, chunk]);
      const end = seen.indexOf("\n");
      if (end < 0) return;
      stream.off("data", take).pause().unshift(seen.subarray(end + 1));
      resolve(seen.subarray(0, end).toString());
    });
  });
}
