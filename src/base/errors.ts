/** The kinds of error that have a meaning to the runner. Anything else that escapes from it is a bug. */

import type { Style } from "./style.ts";

/** A mistake on the command line or in the configuration. The run ends with status 4. */
export class UsageError extends Error {
  override name = "UsageError";
}

/** A place in one of the user's files. `file` is absolute. */
export interface Place {
  file: string;
  line?: number;
}

/** A fault that its message explains in full. It makes an item an error, shown with its place and no traceback. */
export class PlainError extends Error {
  override name = "PlainError";
  readonly place?: Place;

  constructor(message: string, place?: Place) {
    super(message);
    this.place = place;
  }
}

/** A module that others depend on could not be loaded. It is reported once, under its own name. */
export class SupportError extends Error {
  readonly id: string;

  constructor(id: string, cause: unknown) {
    super(`Cannot load ${id}`, { cause });
    this.id = id.replace(/^\.\//, "");
  }
}

/** A failed check that brings its own report, such as a data case's mismatch. It is printed with no traceback. */
export class ReportedError extends Error {
  override name = "ReportedError";
  readonly place: Place;
  /** The report's lines. With `full`, nothing is folded. */
  readonly render: (style: Style, full: boolean) => string[];

  constructor(message: string, place: Place, render: ReportedError["render"]) {
    super(message);
    this.place = place;
    this.render = render;
  }
}

/** The text of anything thrown, for use inside another message. */
export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}

/** The code of a system error, such as `ENOENT`. */
export function codeOf(thrown: unknown): string | undefined {
  return (thrown as { code?: string } | null | undefined)?.code;
}

/** What `action` gives, or nothing if it throws. For places where the reason makes no difference. */
export function unlessThrows<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** Thrown to end an item as skipped. */
export class Skipped extends Error {
  override name = "Skipped";
}

/** Thrown to end an item as `xfailed`. */
export class ExpectedFailure extends Error {
  override name = "ExpectedFailure";
}
