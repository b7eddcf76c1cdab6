/** The fingerprint by which the coordinator knows that a file is still the one that a worker read. */

/** Empty for a file that does not exist. */
export function digestOf(bytes: Uint8Array | undefined): string {
  if (bytes === undefined) return "";
  // Loaded here, because only a run that may write needs it and it is slow to start.
  return process.getBuiltinModule("node:crypto").createHash("sha256").update(bytes).digest("base64url");
}
