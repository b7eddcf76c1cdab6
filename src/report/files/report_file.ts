/** A file that a report is written to. */

import { closeSync, mkdirSync, openSync } from "node:fs";
import { dirname } from "node:path";
import { codeOf, messageOf, UsageError } from "../../base/errors.ts";
import { writeFully } from "../../base/files.ts";
import { Batch } from "../batch.ts";

const REASONS: Record<string, string | undefined> = {
  EISDIR: "it is a folder",
  ENOTDIR: "a part of its path is a file",
  EEXIST: "a part of its path is a file",
  ENOENT: "its folder cannot be made",
  EACCES: "permission is denied",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
};

export class ReportFile extends Batch {
  readonly #descriptor: number;

  /**
   * Opens it at once: that proves, before any test runs, that it can be written, and a run that dies cannot leave
   * the green report of an earlier one. `purpose` is the flag or variable that names it.
   */
  constructor(path: string, purpose: string, mode: "w" | "a" = "w") {
    const explain = (error: unknown) =>
      `Cannot write "${path}" for ${purpose}: ${REASONS[codeOf(error) ?? ""] ?? messageOf(error)}`;
    let descriptor: number;
    try {
      mkdirSync(dirname(path), { recursive: true });
      descriptor = openSync(path, mode);
    } catch (error) {
      throw new UsageError(explain(error));
    }
    super((text) => {
      try {
        writeFully(descriptor, text);
      } catch (error) {
        throw new Error(explain(error), { cause: error });
      }
    });
    this.#descriptor = descriptor;
  }

  close(text = ""): void {
    try {
      this.flush(text);
    } finally {
      closeSync(this.#descriptor);
    }
  }
}
