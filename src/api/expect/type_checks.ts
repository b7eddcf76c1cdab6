/** Keeps `expect-type` in a chunk of its own. */

export { expectTypeOf } from "expect-type";
