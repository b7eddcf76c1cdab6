/** Turns the coordinator's absolute paths into those of the agent's folder. What comes back is relative to the root. */

import { existsSync } from "node:fs";
import { join } from "node:path";
import type { ToWorker } from "../../../model/protocol.ts";
import type { Settings } from "../../../model/settings.ts";
import type { PortableSetup } from "../../pools/pool.ts";

export class Relocation {
  readonly root: string;
  readonly #origin: string;
  /** The coordinator's root as a whole path or the start of one: alone, in a list such as `PATH`, or in a URL. */
  readonly #mention: RegExp;

  constructor(origin: string, root: string) {
    this.root = root;
    this.#origin = origin;
    this.#mention = new RegExp(`(?<=^|[\\s:;,="']|file://)${RegExp.escape(origin)}(?=$|[\\\\/:;,"'])`, "g");
  }

  settings(settings: Settings): Settings {
    const { root } = this;
    const below = settings.cwd.startsWith(this.#origin) && settings.cwd.slice(this.#origin.length).split(/[\\/]/);
    const cwd = root === this.#origin ? settings.cwd : below && below[0] === "" ? join(root, ...below) : root;
    return {
      ...settings,
      root,
      cwd: existsSync(cwd) ? cwd : root,
      pluginOptions: this.#values(settings.pluginOptions),
      // Only the coordinator reads and writes these.
      timings: undefined,
      reportFiles: {},
    };
  }

  portableSetup(portableSetup: PortableSetup): PortableSetup {
    return {
      ...portableSetup,
      settings: this.settings(portableSetup.settings),
      environment: this.#values(portableSetup.environment),
    };
  }

  message(message: ToWorker): ToWorker {
    if (message.type !== "shared" || !("environment" in message.reply)) return message;
    return { ...message, reply: { ...message.reply, environment: this.#values(message.reply.environment) } };
  }

  #values<Value>(values: Record<string, Value | string>): Record<string, Value | string> {
    // A copy that lies inside the original must not have its own paths moved a second time.
    const move = (text: string) =>
      text.replace(
        this.#mention,
        (found, at) => this.root.startsWith(found) && text.startsWith(this.root, at) ? found : this.root,
      );
    return Object.fromEntries(
      Object.entries(values).map(([name, value]) => [name, typeof value === "string" ? move(value) : value]),
    );
  }
}
