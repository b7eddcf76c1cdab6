/** Gets machines ready for a run: connects, compares versions, copies the project and compares its files. */

import { connect } from "node:net";
import { hostname } from "node:os";
import { basename } from "node:path";
import { checksum } from "../../base/digest.ts";
import { BUILD, VERSION } from "../../base/version.ts";
import { runtime } from "../../host/runtime.ts";
import type { Settings } from "../../model/settings.ts";
import { startCommand } from "./command.ts";
import { differences, type Manifest, manifestOf } from "./comparison.ts";
import { sendCopy } from "./copy.ts";
import type { Destination, Route } from "./destination.ts";
import { expectFrom, type Hello, Refusal, type WireToAgent } from "./messages.ts";
import { authenticateToServer, streamsOfSocket } from "./socket.ts";
import { startOverSsh } from "./ssh.ts";
import { GREETING, type Streams, Wire } from "./wire.ts";

/** Seconds without a keep-alive after which a machine is given up. */
const AGENT_SILENCE = 15;
const LISTED_DIFFERENCES = 10;

export interface ReadyAgent {
  wire: WireToAgent;
  hello: Hello;
}

/** The result throws `Refusal` or `Unreachable`. `stop` drops the connections that are not ready yet. */
export function connectorFor(settings: Settings, entry: string, stop: AbortSignal) {
  const { root, cwd, rsync } = settings;
  let ownManifest: Promise<Manifest> | undefined;
  /** The latest work on each folder. Two `--tx` may lead to the same one, and two copies at once would collide. */
  const latestCopies = new Map<string, Promise<void>>();

  async function prepareAgent(destination: Destination): Promise<ReadyAgent> {
    const { route } = destination;
    const token = route.kind === "socket" ? process.env.RUNNER_TOKEN ?? "" : undefined;
    if (token === "") throw new Refusal("RUNNER_TOKEN is not set; it must hold the token that --serve was given");
    const wire: WireToAgent = new Wire(await openStreams(route), GREETING);
    const drop = () => wire.close("the run was stopped");
    if (stop.aborted) drop();
    stop.addEventListener("abort", drop);
    try {
      if (token) await authenticateToServer(wire, token);
      const hello = await expectFrom(wire, "hello");
      checkVersion(hello);
      wire.trust(AGENT_SILENCE);
      const folder = await locate(wire, destination);
      const place = `${hello.hostname}:${folder}`;
      const prepare = () => prepareProject(wire, folder);
      const prepared = latestCopies.get(place)?.then(prepare, prepare) ?? prepare();
      if (rsync) latestCopies.set(place, prepared);
      await prepared;
      return { wire, hello };
    } catch (error) {
      drop();
      throw error;
    } finally {
      stop.removeEventListener("abort", drop);
    }
  }

  async function openStreams(route: Route): Promise<Streams> {
    if (route.kind === "socket") return streamsOfSocket(connect(route.address));
    if (route.kind === "exec") return startCommand(route.command, cwd);
    // Only a compiled runner is one file.
    const [program, ...args] = runtime.selfCommand(entry);
    return await startOverSsh(route, rsync && args.length === 0 ? program : undefined, stop);
  }

  async function locate(wire: WireToAgent, destination: Destination): Promise<string> {
    // A login starts in the home folder, which says nothing of the project.
    const folder = destination.folder ?? (destination.route.kind === "ssh" && !rsync ? root : undefined);
    const copyName = rsync ? `${basename(root)}-${checksum(`${hostname()}:${root}`)}` : undefined;
    wire.send({ type: "locate", location: { root, cwd, folder, copyName } });
    return (await expectFrom(wire, "located")).root;
  }

  async function prepareProject(wire: WireToAgent, folder: string): Promise<void> {
    if (rsync) await sendCopy(wire, root, false);
    let found = await compare(wire);
    if (rsync && found.length > 0) {
      // An edit that keeps the size, in the same second as the last one, escapes the quick check.
      await sendCopy(wire, root, true);
      found = await compare(wire);
    }
    if (found.length === 0) return;
    const unlisted = found.length - LISTED_DIFFERENCES;
    const advice = rsync
      ? "--rsync copies only what is inside the root, and links as links"
      : "bring them up to date, name the project's root with //chdir=DIR, or copy it with --rsync";
    const lines = [...found.slice(0, LISTED_DIFFERENCES), ...unlisted > 0 ? [`and ${unlisted} more`] : []];
    throw new Refusal([`the files in its folder "${folder}" differ from those here; ${advice}`, ...lines].join("\n  "));
  }

  async function compare(wire: WireToAgent): Promise<string[]> {
    const manifest = await (ownManifest ??= manifestOf(settings));
    wire.send({ type: "inspect", settings, files: manifest.files });
    return differences(manifest, await expectFrom(wire, "inspected"));
  }

  return prepareAgent;
}

function checkVersion({ version, build }: Hello): void {
  if (version === VERSION && build === BUILD) return;
  const [theirs, ours] = version === VERSION
    ? [`${version} (build ${build})`, `${VERSION} (build ${BUILD})`]
    : [version, VERSION];
  throw new Refusal(`its runner has version ${theirs}, and this one ${ours}; install the same on both machines`);
}
