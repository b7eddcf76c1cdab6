/**
 * How a worker process reaches its coordinator. It uses no descriptor that has to be inherited, as Deno on Windows can
 * pass on only the standard three, which belong to the tests.
 */

import type { Settings } from "./settings.ts";

/** Holds a `Channel` as JSON. The worker removes it. */
export const CHANNEL_VARIABLE = "RUNNER_CHANNEL";

export type SocketAddress = { path: string } | { host: string; port: number };

export interface Channel {
  /** Takes the worker's messages, one on each line. */
  file: string;
  /** Brings the coordinator's messages. In the other direction it only says that the file should be read now. */
  socket: SocketAddress;
  /** The first line that the worker writes to the socket. */
  secret: string;
  /** The id of the coordinator's process, which need not be the parent: a version manager may stand between them. */
  coordinator: number;
  /** Whether both write to the same terminal, so that they have to take turns. */
  sharesTerminal: boolean;
  /** Set if a debugger is to attach to this worker. */
  inspect?: Settings["inspect"];
}
