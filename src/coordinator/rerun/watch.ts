/** `--watch` and `--looponfailing`: runs again at each save, and as the keys ask. */

import { plainLine } from "../../base/printable.ts";
import { createStyle, type Style } from "../../base/style.ts";
import { count } from "../../base/text.ts";
import { ExitCode } from "../../model/events.ts";
import type { Settings } from "../../model/settings.ts";
import type { Narrowing } from "../select/narrowing.ts";
import { affectedSince } from "./changed.ts";
import { type Change, Changes, WAITING } from "./changes.ts";
import { CTRL_C, CTRL_D, Keyboard } from "./keyboard.ts";
import type { RoundOrder, Rounds } from "./rounds.ts";
import { StillFailing } from "./still_failing.ts";

const HELP = `  Enter  run the last round again
  a      run all tests, and drop the filters
  f      run the tests that are failing
  t      filter by test name, as -k does
  p      filter by a part of the file's path
  u      run the failing tests again, and update their snapshots and data files
  q      quit
During a round, any of these keys stops it first.
`;
const KEYS = ["\r", "\n", "r", "a", "f", "t", "p", "u", "q", CTRL_C, CTRL_D];
/** The screen and what has scrolled out of it, so that scrolling up ends at the start of the round. */
const CLEAR = "\x1b[H\x1b[2J\x1b[3J";

/** What to run next, and why. */
interface Request extends Pick<RoundOrder, "narrowing" | "updates"> {
  reason?: string;
}

export class Watch {
  readonly #settings: Settings;
  readonly #rounds: Rounds;
  readonly #write: (text: string) => void;
  readonly #style: Style;
  readonly #changes: Changes;
  readonly #failing: StillFailing;
  readonly #keyboard = Keyboard.open();
  #filter: { keyword?: string; path?: string } = {};
  /** The key that stopped the last round. */
  #key: string | undefined;
  #hasQuit = false;

  constructor(settings: Settings, rounds: Rounds, write: (text: string) => void) {
    this.#settings = settings;
    this.#rounds = rounds;
    this.#write = write;
    this.#style = createStyle(settings.color);
    this.#changes = new Changes(settings);
    this.#failing = new StillFailing(settings.root);
  }

  /** Runs what each change affects. */
  follow(): Promise<ExitCode> {
    const { changed } = this.#settings;
    return this.#loop({ narrowing: changed === undefined ? undefined : affectedSince(changed, this.#settings) }, false);
  }

  /** Runs the failing set until it passes, and then everything. */
  loopOnFailing(): Promise<ExitCode> {
    return this.#loop({}, true);
  }

  async #loop(first: Request, followsFailures: boolean): Promise<ExitCode> {
    try {
      for (let request: Request | undefined = first; request; request = await this.#next(request, followsFailures)) {
        await this.#run(request);
        const hasMended = request.narrowing?.type === "ids" && this.#failing.ids.length === 0;
        if (followsFailures && hasMended && !this.#rounds.isInterrupted && !this.#key) await this.#run(request = {});
      }
    } finally {
      this.#keyboard?.release();
    }
    if (!this.#hasQuit) return ExitCode.interrupted;
    return this.#failing.all.length > 0 ? ExitCode.failed : ExitCode.ok;
  }

  async #run({ narrowing, updates, reason }: Request): Promise<void> {
    const { capture, pdb, update } = this.#settings;
    if (reason) this.#write(`${this.#keyboard ? CLEAR : "\n"}${this.#style.dim(plainLine(reason))}\n`);
    const { keyword } = this.#filter;
    const order: RoundOrder = { purpose: "run", narrowing: this.#filtered(narrowing), keyword, updates };
    const keyboard = capture && !pdb && update !== "ask" ? this.#keyboard : undefined;
    if (keyboard) keyboard.listen();
    else this.#keyboard?.release();
    const running = this.#rounds.run(order, keyboard !== undefined);
    if (keyboard) await this.#stopAtKey(keyboard, running);
    const report = await running;
    if (report.hasDied && !this.#key) report.failures.push({ message: "a round ended without running its tests" });
    this.#failing.add(order, report);
    Object.assign(this.#settings, report.configuration);
    if (!keyboard) this.#keyboard?.listen();
  }

  /** The terminal sends no signal while keys are read, so Ctrl-C is one of them. */
  async #stopAtKey(keyboard: Keyboard, running: Promise<unknown>): Promise<void> {
    while (await Promise.race([running.then(() => false), keyboard.pressed().then(() => true)])) {
      const key = keyboard.take()!;
      if (!KEYS.includes(key)) continue;
      if (!this.#key) this.#rounds.cancel();
      else if (key === CTRL_C) this.#rounds.abort();
      this.#key = key;
    }
  }

  #filtered(narrowing: Narrowing | undefined): Narrowing | undefined {
    const { path } = this.#filter;
    if (!path) return narrowing;
    const matching = (files: readonly string[]) => files.filter((file) => file.split("::")[0].includes(path));
    if (narrowing?.type === "ids") return { ...narrowing, ids: matching(narrowing.ids) };
    const { whole = this.#changes.files, suites = [], dataFiles = [] } = narrowing ?? {};
    return { type: "files", whole: matching(whole), suites: matching(suites), dataFiles };
  }

  /** Waits for a change that affects some test, or for a key. Nothing at Ctrl-C or `q`. */
  async #next(last: Request, followsFailures: boolean): Promise<Request | undefined> {
    if (this.#rounds.isInterrupted) return undefined;
    let change = this.#changes.take("after a round", this.#failing.ids);
    if (!this.#key) this.#showState(change !== undefined, followsFailures);
    for (;;) {
      const key = this.#key ?? this.#keyboard?.take();
      this.#key = undefined;
      if (key === "q" || key === CTRL_D || key === CTRL_C) return void (this.#hasQuit = key !== CTRL_C);
      const request = key === undefined ? undefined : await this.#requestOfKey(key, last);
      if (request) return request;
      if (change) return this.#requestOfChange(change, followsFailures);
      const events = [this.#changes.activity().then(() => "files"), this.#rounds.interrupted];
      const event = await Promise.race(this.#keyboard ? [...events, this.#keyboard.pressed()] : events);
      if (this.#rounds.isInterrupted) return undefined;
      if (event === "files") change = this.#changes.take("while waiting", this.#failing.ids);
    }
  }

  #requestOfChange({ files, narrowing }: Change, followsFailures: boolean): Request {
    const others = files.length > 3 ? ` and ${files.length - 3} more` : "";
    const reason = `${files.slice(0, 3).join(", ")}${others} changed`;
    return { reason, narrowing: followsFailures ? this.#onlyFailing() : narrowing };
  }

  async #requestOfKey(key: string, last: Request): Promise<Request | undefined> {
    if (key === "\r" || key === "\n" || key === "r") return { reason: "running again", narrowing: last.narrowing };
    if (key === "a") {
      this.#filter = {};
      return { reason: "running all tests" };
    }
    if (key === "t" || key === "p") {
      const prompt = `${key === "t" ? "Test name" : "Part of the path"} (empty for all, Esc cancels): `;
      const text = await Promise.race([this.#keyboard!.readLine(prompt, this.#write), this.#rounds.interrupted]);
      if (text === undefined) return undefined;
      this.#filter[key === "t" ? "keyword" : "path"] = text;
      return { reason: `running ${this.#filterText() || "all tests"}` };
    }
    const narrowing = this.#onlyFailing();
    if (key === "f" && narrowing) return { reason: "running the failing tests", narrowing };
    if (key === "u") return { reason: "updating snapshots and data files", narrowing, updates: true };
    if (key === "f") this.#write("No test is failing.\n");
    else if (key === "h" || key === "?") this.#write(`\n${HELP}`);
  }

  #onlyFailing(): Narrowing | undefined {
    const { ids } = this.#failing;
    return ids.length > 0 ? { type: "ids", ids } : undefined;
  }

  #filterText(): string {
    const { keyword, path } = this.#filter;
    const parts = [keyword && `named "${keyword}"`, path && `in files with "${path}"`].filter(Boolean);
    return parts.length > 0 ? `only tests ${parts.join(" ")}` : "";
  }

  /** Ends a round with the failures that it has not shown, and with what happens next. */
  #showState(goesOn: boolean, followsFailures: boolean): void {
    const { red, green, yellow, dim } = this.#style;
    const { earlier, all, ids } = this.#failing;
    const lines = earlier.length > 0 ? [red("Still failing from earlier rounds:")] : [];
    for (const { id = "outside the tests", message } of earlier) {
      lines.push(`${red("FAILED")} ${plainLine(message ? `${id} - ${message}` : id)}`);
    }
    if (!goesOn) {
      const state = all.length > 0 ? red(`${count(all.length, "failure")}.`) : green("No failures.");
      const next = !followsFailures
        ? ""
        : `, to run ${ids.length > 0 ? `the ${ids.length} that failed` : "everything"} again`;
      if (this.#filterText()) lines.push(yellow(`Running ${this.#filterText()}; a drops the filter.`));
      lines.push(`${state} ${WAITING}${next}${this.#keyboard ? "." : "; Ctrl-C ends."}`);
      if (this.#keyboard) lines.push(dim("Enter again, a all, f failed, t name, p path, u update, q quit, h help"));
    }
    if (lines.length > 0) this.#write(`\n${lines.join("\n")}\n`);
  }
}
