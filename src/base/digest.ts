/** Fingerprints of files and texts. */

/** By this the coordinator knows that a file is still the one that a worker read. Empty if there is no file. */
export function digestOf(bytes: Uint8Array | undefined): string {
  if (bytes === undefined) return "";
  // Loaded here, because only a run that may write needs it and it is slow to start.
  return process.getBuiltinModule("node:crypto").createHash("sha256").update(bytes).digest("base64url");
}

/** A short fingerprint of a text, the same on every host. It tells accidents apart, not forgeries. */
export function checksum(text: string): string {
  let [a, b] = [0x811c9dc5, text.length];
  for (let at = 0; at < text.length; at++) {
    a = Math.imul(a ^ text.charCodeAt(at), 0x01000193);
    b = Math.imul(b ^ b >>> 15, 0x2c1b3c6d) + a | 0;
  }
  return [a, b].map((half) => (half >>> 0).toString(16).padStart(8, "0")).join("");
}
