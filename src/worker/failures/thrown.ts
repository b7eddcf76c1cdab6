/** Turns anything thrown into plain data, following its causes. */

import { PlainError, ReportedError } from "../../base/errors.ts";
import { createStyle } from "../../base/style.ts";
import type { ThrownValue } from "../../model/events.ts";
import { formatValue } from "../../values/format.ts";
import { layOut } from "../../values/layout.ts";
import { clip } from "../../values/strings.ts";
import { explain } from "./explain.ts";
import { isErrorLike, peek, withoutColors, withoutRewrite } from "./foreign.ts";
import type { FrameReader } from "./frames.ts";

const MAX_TEXT = 100_000;

interface Described {
  error: ThrownValue;
  /** One line. */
  summary: string;
}

/** Describes the errors of one failure, each once. */
export class Describer {
  #seen = new Set<unknown>();
  #limit: number;

  /** With `full`, nothing is folded. */
  constructor(private frames: FrameReader, private full: boolean) {
    this.#limit = full ? 200 : 10;
  }

  describe(thrown: unknown): Described {
    this.#seen.add(thrown);
    if (!isErrorLike(thrown)) return this.#describeValue(thrown);
    const text = peek(thrown, "message") ?? "";
    const original = typeof text === "string" ? text : formatValue(text);
    const message = clip(withoutColors(original), MAX_TEXT).trimEnd();
    if (thrown instanceof ReportedError) {
      const [plain, colored] = [false, true].map((color) => thrown.render(createStyle(color), this.full));
      return { error: { name: "", message, report: { plain, colored } }, summary: firstLine(message) };
    }
    if (thrown instanceof PlainError) {
      return { error: { name: "", message, related: this.#related(thrown) }, summary: firstLine(message) };
    }

    const { summary, details, ...words } = explain(thrown, nameOf(thrown), withoutRewrite(message), this.full);
    const stack = peek(thrown, "stack");
    const error: ThrownValue = {
      ...words,
      frames: typeof stack === "string" ? this.frames.read(stack, original) : [],
      stack: typeof stack === "string" ? clip(withoutColors(stack), 2 * MAX_TEXT) : undefined,
      details: details.length > 0 ? details : undefined,
      related: this.#related(thrown),
    };
    return { error, summary: summary ?? [error.name, firstLine(error.message)].filter(Boolean).join(": ") };
  }

  #describeValue(value: unknown): Described {
    const limits = this.full ? { lines: 10_000, characters: MAX_TEXT } : { lines: 12, characters: 1000 };
    const error = { name: "", message: layOut(value, limits).join("\n"), frames: [] };
    return { error, summary: formatValue(value) };
  }

  #related(error: object): ThrownValue["related"] {
    const links: [string, unknown][] = [];
    const errors = peek(error, "errors");
    const gathers = Array.isArray(errors) && (error instanceof AggregateError || errors.some(isErrorLike));
    if (gathers) errors.forEach((each, i) => links.push([`Error ${i + 1} of ${errors.length}`, each]));
    if (peek(error, "name") === "SuppressedError") {
      links.push(["First", peek(error, "suppressed")], ["Then, while disposing", peek(error, "error")]);
    }
    if (peek(error, "cause") !== undefined) links.push(["Caused by", peek(error, "cause")]);

    const related = [];
    for (const [relation, linked] of links) {
      if (this.#limit-- <= 0) {
        const message = `left out, with any others${this.full ? "" : "; -vv shows more"}`;
        related.push({ relation, error: { name: "", message } });
        break;
      }
      const again = isErrorLike(linked) && this.#seen.has(linked);
      const error = again ? { name: "", message: `the ${nameOf(linked)} above` } : this.describe(linked).error;
      related.push({ relation, error });
    }
    return related.length > 0 ? related : undefined;
  }
}

/** A subclass that sets no `name` is still known by its class. */
function nameOf(error: object): string {
  const [name, cls] = [peek(error, "name"), peek(peek(error, "constructor"), "name")];
  if (typeof name === "string" && name && name !== "Error") return clip(name, 100);
  return typeof cls === "string" && cls && cls !== "Object" ? clip(cls, 100) : "Error";
}

/** The first line with something on it, and the next too where the first only leads up to it. */
function firstLine(message: string): string {
  const [first = "", second] = message.split("\n", 20).map((line) => line.trim()).filter(Boolean);
  return first.endsWith(":") && second ? `${first} ${second}` : first;
}
