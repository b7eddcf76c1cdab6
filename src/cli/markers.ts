/** `--markers`: the marks that a test can have. */

import type { Config } from "../config/file.ts";

const BUILT_IN = [
  "skip(reason?): do not run the test",
  "skipIf(condition, reason): the same, if the condition holds",
  "xfail(reason?, options?): the test is expected to fail",
  "parametrize(...): run the test once for each row",
  "usefixtures(...names): set these fixtures up without passing their values",
  "timeout(seconds): replace the time limit",
  "flaky(retries): try a failed test again",
  "parallel: the test may run on any worker, apart from its neighbours",
  "serial: no other test runs at the same time",
  "lock(name): no other test with this lock runs at the same time",
];

export function markersText({ markers = [] }: Config): string {
  return [...markers, ...BUILT_IN].map((marker) => `mark.${marker}\n`).join("");
}
