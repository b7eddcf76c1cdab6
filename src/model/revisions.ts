/** The changes to files that snapshots ask the coordinator to make. */

/** Offsets count from after any byte-order mark. Without `end`, it reaches to the end of the file. */
export interface TextEdit {
  start: number;
  end?: number;
  /** With `\n` for line ends. */
  text: string;
}

export interface SnapshotChange {
  key: string;
  text: string;
  /** The first line of a new file. */
  header?: string;
  /** The object that holds the entries. Deno's is `snapshot`. */
  holder?: "exports" | "snapshot";
  /** Whether a new entry goes where its key belongs, rather than at the end. */
  sorts: boolean;
}
