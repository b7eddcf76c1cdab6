/** Puts placeholders where output differs from run to run: for the matches of `[redact]`, and for folders. */

import { messageOf, unlessThrows } from "../../base/errors.ts";
import { type Section, settingsOf } from "../parse.ts";
import { type DataFile, faultAt } from "../source.ts";

export interface Redaction {
  /** `<NAME>` */
  placeholder: string;
  pattern: RegExp;
}

export function redactionsOf(file: DataFile, section: Section): Redaction[] {
  return settingsOf(section).map(({ text, line }) => {
    const [, name, source] = /^([\p{L}\p{N}_-]+)\s+(.+)$/su.exec(text.trim()) ?? [];
    if (name === undefined) {
      throw faultAt(file, line, `is not a redaction; write a name and a regular expression, as in "HASH [0-9a-f]{40}"`);
    }
    const posixClass = /\[:(?:alnum|alpha|blank|digit|lower|print|punct|space|upper|xdigit):\]/.exec(source)?.[0];
    if (posixClass) {
      throw faultAt(
        file,
        line,
        `has ${posixClass}, which JavaScript's regular expressions lack; write a range, as in 0-9`,
      );
    }
    try {
      // Unicode mode is needed for `\p{L}`, but it refuses needless escapes such as `\:`.
      const pattern = unlessThrows(() => new RegExp(source, "gmu")) ?? new RegExp(source, "gm");
      return { placeholder: `<${name}>`, pattern };
    } catch (error) {
      throw faultAt(file, line, `has a regular expression that is not valid: ${messageOf(error).split(": ").at(-1)}`);
    }
  });
}

/** Applies the redactions in order. A match may take in a whole placeholder, but never a part of one. */
export function redact(text: string, redactions: readonly Redaction[]): string {
  const placeholders = ["$DIR", "$TESTDIR"];
  for (const { placeholder, pattern } of redactions) {
    const inside = offsetsInside(text, placeholders);
    let [redacted, end] = ["", 0];
    for (const { 0: match, index } of text.matchAll(pattern)) {
      if (match === "" || inside[index] || inside[index + match.length]) continue;
      redacted += text.slice(end, index) + placeholder;
      end = index + match.length;
    }
    text = redacted + text.slice(end);
    placeholders.push(placeholder);
  }
  return text;
}

/** Marks each offset that lies between two characters of one of the words. */
function offsetsInside(text: string, words: string[]): Uint8Array {
  const inside = new Uint8Array(text.length + 1);
  for (const word of words) {
    for (let at = -1; (at = text.indexOf(word, at + 1)) >= 0;) inside.fill(1, at + 1, at + word.length);
  }
  return inside;
}

const NAME_GOES_ON = /^\.?[\p{L}\p{N}_-]/u;
const NAME_ENDS = /[\p{L}\p{N}_.~-]$/u;
/** A colour, or a flag such as `-I`. */
// deno-lint-ignore no-control-regex
const PREFIX_ENDS = /(?:\x1b\[[\d;]*[mK]|(?:^|\s)-[A-Za-z])$/;

/** Replaces a path where it is not a part of another: `/app` is not in `/apple` or in `src/app`. */
export function replacePath(text: string, path: string, placeholder: string): string {
  return text.replaceAll(path, (found, at: number) => {
    const before = text.slice(Math.max(0, at - 32), at);
    const after = text.slice(at + path.length, at + path.length + 3);
    const isPart = NAME_GOES_ON.test(after) || (NAME_ENDS.test(before) && !PREFIX_ENDS.test(before));
    return isPart ? found : placeholder;
  });
}
