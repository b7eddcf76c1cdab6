/** What a coordinator and an agent say to each other. The agent runs no test: it hosts workers on its machine. */

import type { FromWorker, ToWorker } from "../../model/protocol.ts";
import type { Settings } from "../../model/settings.ts";
import type { FinalOutput, PortableSetup } from "../pools/pool.ts";
import type { Wire } from "./wire.ts";

/** The agent's first words. `version` and `build` must stay as they are, so that any two runners can compare them. */
export interface Hello {
  type: "hello";
  version: string;
  build: string;
  /** `Bun 1.5.0`. */
  host: string;
  hostname: string;
  cores: number;
}

/** Where the project is on the coordinator's machine, and what the user said of where it is on the agent's. */
export interface ProjectLocation {
  root: string;
  cwd: string;
  folder?: string;
  /** Under `--rsync`: names the copy, if no folder is given. */
  copyName?: string;
}

/** A piece of the stream between two `rsync` processes, in base 64. Without `data`, its end. */
export interface Bytes {
  type: "bytes";
  data?: string;
}

export type ToAgent =
  | { type: "proof"; nonce: string; proof: string }
  | { type: "locate"; location: ProjectLocation }
  | { type: "copy"; args: string[] }
  | Bytes
  | { type: "inspect"; settings: Settings; files: string[] }
  | { type: "open"; portableSetup: PortableSetup }
  | { type: "relay"; id: string; message: ToWorker }
  | { type: "end"; id: string }
  | { type: "close"; keepFolders: boolean };

export type FromAgent =
  | { type: "challenge"; nonce: string }
  | { type: "admitted"; proof: string }
  | Hello
  /** The agent cannot do what it was asked, and hangs up. */
  | { type: "refused"; reason: string }
  | { type: "located"; root: string }
  | Bytes
  | { type: "copied"; fault?: string }
  /** A digest for each file that was asked for, `null` if it is missing, and the data files that are there. */
  | { type: "inspected"; digests: (string | null)[]; dataFiles: string[] }
  | { type: "relay"; id: string; message: FromWorker }
  | { type: "lost"; id: string; reason: string }
  | { type: "ended"; id: string; finalOutput: FinalOutput };

/** The coordinator's end of a connection, and the agent's. */
export type WireToAgent = Wire<FromAgent, ToAgent>;
export type WireToCoordinator = Wire<ToAgent, FromAgent>;

/** A machine that answers, but cannot take part in the run. It is the user's to fix. */
export class Refusal extends Error {
  override name = "Refusal";
}

/** A machine that does not answer. The run goes on without it. */
export class Unreachable extends Error {
  override name = "Unreachable";
}

/** The agent's next message, which has to be of one of these types. */
export async function expectFrom<Type extends FromAgent["type"]>(
  wire: WireToAgent,
  ...types: Type[]
): Promise<Extract<FromAgent, { type: Type }>> {
  const message = await wire.next();
  if (!message) throw new Unreachable(await wire.ended);
  if (message.type === "refused") throw new Refusal(message.reason);
  if (!types.includes(message.type as Type)) throw new Refusal(`it said "${message.type}" in place of "${types[0]}"`);
  return message as Extract<FromAgent, { type: Type }>;
}
