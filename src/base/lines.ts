/** Cuts a stream of bytes into lines of text. */

/** The result takes chunks as they arrive, and calls `onLine` for each line that they complete. */
export function lineReader(onLine: (line: string) => void): (chunk: Uint8Array) => void {
  const decoder = new TextDecoder();
  let partial = "";
  return (chunk) => {
    const lines = decoder.decode(chunk, { stream: true }).split("\n");
    lines[0] = partial + lines[0];
    partial = lines.pop()!;
    for (const line of lines) onLine(line);
  };
}
