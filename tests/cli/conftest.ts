/** Fixtures for the tests of src/cli. */

export { scratch } from "./invoke.ts";
