/** Compares the bytes that a command gave with what its case expects. */

import { realpathSync } from "node:fs";
import { dirname } from "node:path";
import { unlessThrows } from "../../base/errors.ts";
import { decodeExactly, decodeOutput } from "../encoding.ts";
import { type Expectation, linesOfOutput, type Observation, observe } from "../expectation.ts";
import type { Section } from "../parse.ts";
import type { DataFile } from "../source.ts";
import { matcherOf } from "../wildcards.ts";
import { redact, type Redaction, replacePath } from "./redaction.ts";

export class OutputReader {
  readonly #file: DataFile;
  readonly #folder: string;
  readonly #redactions: readonly Redaction[];

  /** `folder` is the case's own. */
  constructor(file: DataFile, folder: string, redactions: readonly Redaction[]) {
    this.#file = file;
    this.#folder = folder;
    this.#redactions = redactions;
  }

  /** `bytes` is absent for a file that does not exist. */
  observe(expectation: Expectation, bytes: Buffer | undefined, command?: Section): Observation {
    if (!bytes?.length) return observe(expectation, bytes && [], command);
    const text = (this.#file.exact ? decodeExactly(bytes) : decodeOutput(bytes)).replaceAll(this.#folder, "$DIR");
    const portableText = this.#withTestDir(text);
    const portable = observe(expectation, this.#linesOf(portableText), command);
    if (portable.met || portableText === text) return portable;

    // The case may spell out the data file's folder, or cover a part of it with a wildcard, in some lines or in all.
    const spelt = observe(expectation, this.#linesOf(text), command);
    if (spelt.met) return spelt;
    const [lines, speltLines] = [portable.actual!, spelt.actual!];
    if (lines.length !== speltLines.length) return portable;
    const isExpected = matcherOf(expectation.patterns);
    const choose = (line: string, other: string) =>
      line !== other && !isExpected(line) && isExpected(other) ? other : line;
    return observe(expectation, lines.map((line, i) => choose(line, speltLines[i])), command);
  }

  #linesOf(text: string): string[] {
    return linesOfOutput(redact(text, this.#redactions), this.#file.exact);
  }

  #withTestDir(text: string): string {
    const folder = dirname(this.#file.path);
    if (folder === dirname(folder) || !/[\\/]/.test(text)) return text;
    const real = unlessThrows(() => realpathSync(folder)) ?? folder;
    const replaced = replacePath(text, folder, "$TESTDIR");
    return real === folder ? replaced : replacePath(replaced, real, "$TESTDIR");
  }
}
