/** Reads those of Node's own flags that the runner's loader has to follow. */

/** As Node does it: at spaces, except between double quotes, where a backslash escapes. */
export function splitNodeOptions(text: string): string[] {
  const words = text.match(/(?:[^ "]|"(?:\\.|[^"\\])*")+/g) ?? [];
  return words.map((word) => word.replace(/"((?:\\.|[^"\\])*)"/g, (_, quoted) => quoted.replace(/\\(.)/g, "$1")));
}

export function conditionsIn(flags: readonly string[]): string[] {
  return flags.flatMap((flag, at) => {
    if (flag === "--conditions" || flag === "-C") return flags[at + 1] ?? [];
    return /^--conditions=(.+)/.exec(flag)?.[1] ?? [];
  });
}
