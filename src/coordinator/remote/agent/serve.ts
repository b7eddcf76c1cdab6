/** `--serve`: an agent for each coordinator that connects and has the token. */

import { type AddressInfo, createServer, type Socket } from "node:net";
import { messageOf, UsageError } from "../../../base/errors.ts";
import { ExitCode } from "../../../model/events.ts";
import type { Settings } from "../../../model/settings.ts";
import type { Program } from "../../pools/mod.ts";
import { printAddress, readAddress } from "../destination.ts";
import type { WireToCoordinator } from "../messages.ts";
import { authenticateClient, streamsOfSocket } from "../socket.ts";
import { type ReadLimits, Wire } from "../wire.ts";
import { hostWorkers } from "./mod.ts";

/** For a client to prove that it has the token. */
const HANDSHAKE_LIMITS: ReadLimits = { bytes: 1024, seconds: 5 };
/** How many connections may be waiting to prove themselves. The oldest makes room for a new one. */
const MOST_UNAUTHENTICATED = 64;

/** Serves until `stop`, on which it ends its workers at once. If it is killed, they end by themselves. */
export async function serve(
  text: string,
  settings: Settings,
  program: Program,
  write: (text: string) => void,
  stop: AbortSignal,
): Promise<ExitCode> {
  const address = readAddress(text, "127.0.0.1");
  if (!address) throw new UsageError(`Cannot use "${text}" for --serve: it takes PORT or ADDRESS:PORT`);
  const token = process.env.RUNNER_TOKEN;
  if (!token) {
    throw new UsageError(
      "Cannot use --serve without RUNNER_TOKEN: it runs code for whoever connects; " +
        "set the variable to the same long, random secret here and where --tx is used",
    );
  }
  // A test that prints its environment would send it in the clear.
  delete process.env.RUNNER_TOKEN;
  const cores = typeof settings.workers === "number" && settings.workers > 0 ? settings.workers : undefined;
  const unauthenticated = new Set<WireToCoordinator>();

  async function handleConnection(socket: Socket): Promise<void> {
    const peer = socket.remoteAddress;
    const wire: WireToCoordinator = new Wire(streamsOfSocket(socket), HANDSHAKE_LIMITS);
    if (unauthenticated.add(wire).size > MOST_UNAUTHENTICATED) {
      const [oldest] = unauthenticated;
      unauthenticated.delete(oldest);
      oldest.close("too many are waiting");
    }
    if (await authenticateClient(wire, token!)) {
      unauthenticated.delete(wire);
      write(`${peer} connected\n`);
      await hostWorkers(wire, { entry: program.entry, folder: settings.root, cores }, stop);
      return write(`${peer} left\n`);
    }
    write(`${peer} was refused: it did not prove that it has the token\n`);
    wire.send({ type: "refused", reason: "the token is wrong; RUNNER_TOKEN must be the same here and for --serve" });
    await wire.finish();
    unauthenticated.delete(wire);
  }

  const server = createServer((socket) => void handleConnection(socket));
  try {
    await new Promise<void>((resolve, reject) => server.on("error", reject).listen(address, resolve));
  } catch (error) {
    throw new UsageError(`Cannot listen on ${printAddress(address)}: ${messageOf(error)}`);
  }
  const { port } = server.address() as AddressInfo;
  write(`Serving ${settings.root} on ${printAddress({ ...address, port })}\n`);
  if (!stop.aborted) await new Promise((resolve) => stop.addEventListener("abort", resolve));
  server.close();
  return ExitCode.interrupted;
}
