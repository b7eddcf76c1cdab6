/** Reads the value of `--tx`, and the addresses of sockets. */

import { UsageError } from "../../base/errors.ts";
import { didYouMean } from "../../base/text.ts";
import { MOST_WORKERS } from "../../config/value_types.ts";

interface Address {
  host: string;
  port: number;
}

export type Route =
  /** `runner` is the path of the program there. */
  | { kind: "ssh"; host: string; options: string[]; runner?: string }
  | { kind: "socket"; address: Address }
  | { kind: "exec"; command: string };

export interface Destination {
  /** As it was typed, less its settings. */
  name: string;
  route: Route;
  /** The root of the project there. */
  folder?: string;
  workers?: number;
}

/** Only a word and `=` make `//` start a setting, so a command may hold a URL. */
const SETTING = /(?<!:)\/\/(?=[a-z]+=)/;

/** `[HOST:]PORT`, with an IPv6 address in brackets. */
export function readAddress(text: string, defaultHost?: string): Address | undefined {
  const [, bracketed, plain, port] = /^(?:(?:\[(\S+)\]|([^\s[\]]+)):)?(\d+)$/.exec(text) ?? [];
  const host = bracketed ?? plain ?? defaultHost;
  return host !== undefined && Number(port) <= 65535 ? { host, port: Number(port) } : undefined;
}

export function printAddress({ host, port }: Address): string {
  return `${host.includes(":") ? `[${host}]` : host}:${port}`;
}

/** `KIND=WHERE`, and any number of `//NAME=VALUE`. */
export function readDestination(text: string): Destination {
  const refuse = (why: string) => new UsageError(`Cannot use "${text}" for --tx: ${why}`);
  const [name, ...rest] = text.split(SETTING);
  const [kind, where] = splitPair(name);
  const known = ["chdir", "workers", ...kind === "ssh" ? ["runner"] : []];
  const settings = new Map(rest.map(splitPair));
  for (const [key, value] of settings) {
    if (!known.includes(key)) {
      throw refuse(`${kind}= has no setting "${key}"${didYouMean(key, known) || `; it has ${known.join(", ")}`}`);
    }
    if (value === "") throw refuse(`"${key}" has no value`);
  }
  const workers = settings.get("workers");
  if (workers !== undefined && !(/^[1-9]\d*$/.test(workers) && Number(workers) <= MOST_WORKERS)) {
    throw refuse(`"workers" takes a whole number from 1 to ${MOST_WORKERS}`);
  }
  const common = { name, folder: settings.get("chdir"), workers: workers === undefined ? undefined : Number(workers) };

  if (kind === "socket") {
    const address = readAddress(where);
    if (!address?.port) throw refuse("socket= takes HOST:PORT");
    return { ...common, route: { kind, address } };
  }
  if (kind === "ssh") {
    const options = where.trim().split(/\s+/);
    const host = options.pop()!;
    if (!/^[^-]/.test(host) || (options.length > 0 && !options[0].startsWith("-"))) {
      throw refuse("ssh= takes a host, after any options for ssh");
    }
    return { ...common, route: { kind, host, options, runner: settings.get("runner") } };
  }
  if (kind !== "exec" || !where.trim()) throw refuse("it takes ssh=HOST, socket=HOST:PORT or exec=COMMAND");
  return { ...common, route: { kind, command: where.trim() } };
}

function splitPair(text: string): [string, string] {
  const [key, ...value] = text.split("=");
  return [key, value.join("=")];
}
