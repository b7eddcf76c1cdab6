/** What a test module's source says that its exports cannot: their order, their lines and their comments. */

export interface OutlineEntry {
  name: string;
  line: number;
  /** The text of its doc comment. */
  doc?: string;
}

export interface Outline {
  /** In source order. A re-export has the line of its statement. */
  exports: OutlineEntry[];
  /** The top-level classes, exported or not, by their own names. */
  classes: { name: string; line: number; methods: OutlineEntry[] }[];
  /** Top-level functions and classes that are named like tests but not exported. */
  unexported: { name: string; line: number }[];
  /** Specifiers, those for types too. */
  imports: string[];
}
