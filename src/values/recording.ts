/**
 * What the rewrite of `assert(...)` and its run-time side agree on. `assert(a.b === 1, why)` becomes
 *
 *     $assert(assert,"a.b === 1").c($assert.r.v(0,3,a.b,LEFT) === 1, why)
 *
 * `$assert(...)` starts a recording and makes it `$assert.r`. Its `v` notes the value of a span of the text and hands it
 * on; its `c` calls the real function. The names are short because the host transpiles this text on every run.
 */

/** The name of the global through which rewritten code reaches the recorder. */
export const RECORDER = "$assert";

/** What a part is to the expression around it. These are bits. */
export const Role = {
  /** The operands of an `===` or `==` that had to hold. */
  left: 1,
  right: 2,
  /** Not listed, because its text says it all. */
  literal: 4,
  /** The object of a property, listed only where the property's value alone would leave a question. */
  owner: 8,
} as const;
