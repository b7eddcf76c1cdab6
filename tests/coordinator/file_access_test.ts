import { assert, mark } from "runner";
import { fileAccessOf } from "../../src/coordinator/rerun/file_access.ts";

export const test_access = mark.parametrize([
  { code: 'import { fork } from "node:child_process";', want: "spawns" },
  { code: "const { spawn } = Bun;", want: "spawns" },
  { code: 'new globalThis.Deno["Command"]("git");', want: "spawns" },
  { code: 'import { Worker as Thread } from "worker_threads";', want: "spawns" },
  { code: 'import { x } from "npm:tinyexec@1";', want: "spawns" },
  { code: "require(`fs/promises`);", want: "reads" },
  { code: 'process.getBuiltinModule("node:fs");', want: "reads" },
  { code: 'const { readTextFile: read } = Deno; Bun.file("a");', want: "reads" },
  { code: 'import { DataSuite as Suite } from "runner";', want: "hasSuite" },
  { code: "class Cases extends runner.DataSuite {}", want: "hasSuite" },
  { code: 'import type { Stats } from "fs"; const hosts = ["bun", "fs"]; // child_process, DataSuite', want: "" },
], { ids: ({ code }) => code })(({ tmpdir, code, want }) => {
  tmpdir.write("main.ts", code);
  const access = fileAccessOf(tmpdir.path, tmpdir.join("main.ts"));
  assert.equal(Object.keys(access).filter((way) => access[way]).join(), want);
});
