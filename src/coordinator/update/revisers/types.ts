/** What the code that writes one kind of file has to offer. */

/** What becomes of one change among all those for a file. */
export type Decision =
  /** It is to be applied. */
  | "write"
  /** It asks for nothing, and only says what its item relies on. */
  | "hold"
  /** Another item needs the same text to be different. */
  | "disputed";

export interface Reviser {
  /** The file's new bytes. `undefined` is a file that does not exist. */
  revise(bytes: Uint8Array | undefined, changes: unknown[]): Uint8Array;
  /** The decision on each change. */
  decide(changes: unknown[]): Decision[];
}
