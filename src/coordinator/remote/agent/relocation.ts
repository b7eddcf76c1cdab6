/** Decides where the project is on an agent's machine, and moves the coordinator's paths there. */

import { existsSync, mkdirSync, readdirSync, realpathSync, statSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { stateFolder } from "../../../base/files.ts";
import { parseJson, toJson } from "../../../base/originals.ts";
import type { ToWorker } from "../../../model/protocol.ts";
import type { Settings } from "../../../model/settings.ts";
import type { PortableSetup } from "../../pools/pool.ts";
import { type ProjectLocation, Refusal } from "../messages.ts";

/** In `.runner/`. It marks a folder in which `--rsync` may overwrite and delete. */
const COPY_MARK = "copy";

/** Gives the real path of the root. `own` is the folder in which the agent was started. */
export function locate({ root, cwd, folder, copyName }: ProjectLocation, own: string): string {
  const named = folder && resolve(own, folder.replace(/^~(?=$|[\\/])/, homedir));
  if (copyName) return claim(named ?? join(homedir(), ".cache", "runner", "projects", copyName));
  // An agent that starts where the coordinator did shares its files, and the root may lie above that folder.
  const path = named ?? (own === cwd ? root : own);
  if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) return realpathSync(path);
  throw new Refusal(`it has no folder "${path}"; name the project's root with //chdir=DIR, or copy it with --rsync`);
}

function claim(path: string): string {
  mkdirSync(path, { recursive: true, mode: 0o700 });
  if (!existsSync(join(path, ".runner", COPY_MARK)) && readdirSync(path).some((name) => name !== ".runner")) {
    throw new Refusal(
      `"${path}" holds files that --rsync did not put there, and would overwrite or delete; name a new or empty folder`,
    );
  }
  writeFileSync(join(stateFolder(path), COPY_MARK), "This folder is a copy, which runner --rsync overwrites.\n");
  return realpathSync(path);
}

/** Turns the coordinator's absolute paths into those of the agent's folder. What comes back is relative to the root. */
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
      projects: parseJson(
        toJson(settings.projects),
        (_, value) => typeof value === "string" ? this.#move(value) : value,
      ),
      runtimes: settings.runtimes.map((program) => this.#move(program)),
      // Only the coordinator reads and writes these.
      timings: undefined,
      reportFiles: {},
    };
  }

  portableSetup(portableSetup: PortableSetup): PortableSetup {
    const environment = this.#values(portableSetup.environment);
    return { ...portableSetup, settings: this.settings(portableSetup.settings), environment };
  }

  message(message: ToWorker): ToWorker {
    if (message.type !== "shared" || !("environment" in message.reply)) return message;
    return { ...message, reply: { ...message.reply, environment: this.#values(message.reply.environment) } };
  }

  #values<Value>(values: Record<string, Value | string>): Record<string, Value | string> {
    return Object.fromEntries(
      Object.entries(values).map(([name, value]) => [name, typeof value === "string" ? this.#move(value) : value]),
    );
  }

  #move(text: string): string {
    // A copy that lies inside the original must not have its own paths moved a second time.
    return text.replace(
      this.#mention,
      (found, at) => this.root.startsWith(found) && text.startsWith(this.root, at) ? found : this.root,
    );
  }
}
