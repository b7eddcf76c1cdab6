/** Reads the frames out of a stack's text, as Bun and Deno write it. */

export interface RawFrame {
  name?: string;
  /** A path, a URL, or a word such as `native`. */
  file: string;
  line?: number;
  column?: number;
}

/** Innermost first. */
export function parseStack(stack: string, message: string): RawFrame[] {
  // A message may quote another stack, such as that of a child process.
  const quoted = /\n\s+at /.test(message) ? stack.indexOf(message) : -1;
  const lines = stack.slice(quoted < 0 ? 0 : quoted + message.length).split("\n");
  return lines.flatMap((line) => /^\s+at /.test(line) ? parseFrame(line.trim().replace(/^at (async )?/, "")) : []);
}

function parseFrame(text: string): RawFrame {
  // The name of a folder may hold parentheses too, so the first pair that can be the location is taken.
  const named = text.endsWith(")") ? /^(.*?) \((.*)\)$/.exec(text) : null;
  const location = named?.[2] ?? text;
  const position = /^(.*?):(\d+)(?::(\d+))?$/.exec(location);
  const name = named?.[1];
  if (!position || location.startsWith("eval at ")) return { name, file: location };
  return { name, file: position[1], line: Number(position[2]), column: Number(position[3] ?? 1) };
}
