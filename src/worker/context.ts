/** What lasts on a worker from one item to the next. */

import { changeEnvironment } from "../base/environment.ts";
import { now } from "../base/originals.ts";
import { runtime } from "../host/runtime.ts";
import { type FromWorker, ROUND_VARIABLE, type WorkerSetup } from "../model/protocol.ts";
import type { Settings } from "../model/settings.ts";
import { createConfig } from "../plugins/config.ts";
import { Capture } from "./capture/mod.ts";
import { redirectOutput } from "./capture/redirect.ts";
import { BUILT_IN_COLLECTORS } from "./collect/file.ts";
import { Folders } from "./collect/folders.ts";
import { Guard } from "./execute/guard.ts";
import { TemporaryFolders } from "./execute/temporary_folders.ts";
import { WorkingDirectory } from "./execute/working_directory.ts";
import { describe } from "./failures/describe.ts";
import { builtInFixtures, type Services } from "./fixtures/built_in/mod.ts";
import type { Config } from "./fixtures/request.ts";
import { keepingChanges } from "./isolation/mod.ts";
import { watchNativeCode } from "./native_code.ts";
import { prepareToLoad } from "./prepare.ts";

/** How a worker is tied to its coordinator. */
export type CoordinatorLink =
  | { kind: "inline" | "process"; send(message: FromWorker): void }
  /** `chdir` returns once the coordinator has moved. */
  | { kind: "thread"; send(message: FromWorker): void; chdir(path: string): void };

export class WorkerContext {
  readonly setup: WorkerSetup;
  readonly settings: Settings;
  readonly send: CoordinatorLink["send"];
  readonly config: Config;
  readonly guard: Guard;
  readonly capture: Capture;
  readonly directory: WorkingDirectory;
  readonly temporary: TemporaryFolders;
  readonly folders: Folders;
  /** Settles when the faults that belong to no item have been sent. */
  unsent: Promise<unknown> | undefined;
  #isRedirected = false;

  constructor(setup: WorkerSetup, link: CoordinatorLink) {
    const { settings } = setup;
    this.setup = setup;
    this.settings = settings;
    this.send = link.kind === "inline" ? (message) => this.#sendInline(link, message) : link.send;
    this.config = createConfig(settings);
    this.guard = new Guard((step) => link.send({ type: "step", step }));
    this.capture = new Capture(setup, link.kind === "process", (pid) => link.send({ type: "spawn", pid }));
    this.temporary = new TemporaryFolders(setup);
    this.directory = new WorkingDirectory((path) => {
      const start = now();
      (link.kind === "thread" ? link : runtime).chdir(path);
      this.guard.extendDeadlines(now() - start);
    });
    this.folders = new Folders(settings, setup.conftests, builtInFixtures(this.#services()), BUILT_IN_COLLECTORS);

    if (link.kind === "thread") runtime.separateEnvironment();
    // The tokens of outer runs stay, so that they can still find what this one leaves behind.
    const tokens = [process.env.RUNNER_WORKER, setup.token].filter(Boolean).join(" ");
    changeEnvironment({ ...setup.environment, RUNNER_WORKER: tokens, [ROUND_VARIABLE]: null });
    runtime.redirect(this.capture);
    if (settings.capture) this.#redirect();
    prepareToLoad(settings);
    if (link.kind !== "process") watchNativeCode(link.send);
  }

  /** Reports a fault that belongs to no running item. */
  async reportRunError(thrown: unknown, label: string | undefined): Promise<void> {
    // Going idle waits for this, so that the run cannot end green in between.
    const sent = describe(thrown, { settings: this.settings, phase: "call", label })
      .then((failures) => failures.forEach((failure) => this.send({ type: "error", failure })));
    await (this.unsent = Promise.all([this.unsent, sent]));
  }

  /** The coordinator shares this thread, and what its hooks print or change is not the item's. */
  #sendInline(link: CoordinatorLink, message: FromWorker): void {
    const { isCapturing } = this.capture;
    this.capture.isCapturing = false;
    const mayHavePlugins = this.setup.conftests.length + this.settings.plugins.length > 0;
    if (mayHavePlugins && message.type !== "step") keepingChanges(() => link.send(message));
    else link.send(message);
    this.capture.isCapturing = isCapturing && message.type !== "idle";
  }

  /** Under `-s` the real streams stay in place, with their colours, unless a test asks for `capture`. */
  #redirect(): void {
    if (!this.#isRedirected) redirectOutput(this.capture);
    this.#isRedirected = true;
  }

  #services(): Services {
    return {
      config: this.config,
      makeFolder: (name) => this.temporary.make(name),
      capture: () => {
        this.#redirect();
        const read = () => {
          const { stdout = "", stderr = "" } = this.capture.take() ?? {};
          return { out: stdout, err: stderr };
        };
        return { read, ...this.capture.switchTo(true) };
      },
    };
  }
}
