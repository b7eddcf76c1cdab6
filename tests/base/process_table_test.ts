/** The tools of macOS and Windows are played by scripts. */

import { spawnSync } from "node:child_process";
import { chmodSync } from "node:fs";
import { assert, fixture, raises } from "runner";
import { listProcesses } from "../../src/base/process_table.ts";
import { pointToInstalledNode } from "../../src/host/deno/compiled.ts";

export const tool = fixture(({ tmpdir, monkeypatch }) => {
  monkeypatch.setEnv("PATH", `${tmpdir.path}:${process.env.PATH}`);
  return (name, output, status = 0) => {
    const path = tmpdir.write(name, `#!/bin/sh\ncat '${tmpdir.write("output", output)}'; exit ${status}\n`);
    chmodSync(path, 0o755);
    return path;
  };
});

export function test_a_table_of_megabytes_is_read_to_its_end({ tool }) {
  tool("ps", `    1     0 launchd ${"A=b ".repeat(600_000)}\n   77     1 sleep RUNNER_WORKER=(token)\n`);
  assert.equal(listProcesses("darwin").at(-1), { pid: 77, parent: 1, environment: " sleep RUNNER_WORKER=(token)" });
}

export function test_a_tool_that_fails_is_not_taken_for_an_empty_table({ tool }) {
  tool("ps", "", 3);
  raises(Error, () => listProcesses("darwin"), { match: /^ps .* 3/ });
}

export function test_on_windows_a_younger_process_is_nobodys_parent({ tool }) {
  tool("powershell", "10 4 638000000100000000\r\n20 10 638000000200000000\r\n30 20 638000000150000000\r\n");
  assert.equal(listProcesses("win32"), [{ pid: 10, parent: 0 }, { pid: 20, parent: 10 }, { pid: 30, parent: 0 }]);
}

/** What a compiled Deno does as a worker starts. No compiled file is run here. */
export function test_the_path_of_the_runtime_can_lead_to_the_installed_node({ tool }) {
  const [node, original] = [tool("node", "installed"), process.execPath];
  pointToInstalledNode();
  const path = process.execPath;
  process.execPath = original;
  assert.equal([path, spawnSync(path, { encoding: "utf8" }).stdout], [node, "installed"]);
}
