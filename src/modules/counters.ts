/** The global in which instrumented modules count, by their paths from the root. Not `__coverage__`: that may be in use. */

export const COUNTERS = "__runner_coverage__";
