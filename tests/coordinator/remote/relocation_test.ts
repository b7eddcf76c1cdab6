import { assert, mark } from "runner";
import { Relocation } from "../../../src/coordinator/remote/agent/relocation.ts";

export const marks = [mark.skipIf(process.platform === "win32", "posix paths")];

function moved(origin: string, root: string, texts: string[]) {
  const pluginOptions = { ...texts };
  return Object.values(
    new Relocation(origin, root).settings({ cwd: origin, pluginOptions, projects: [], runtimes: [] }).pluginOptions,
  );
}

export function test_moves_only_paths_inside_the_root() {
  assert.equal(
    moved("/p.q", "/$&", ["/p.q", "/p.q/bin:/usr/bin:/p.q/x", "file:///p.q/a", "/p.qr", "/pXq", "/other/p.q/a"]),
    ["/$&", "/$&/bin:/usr/bin:/$&/x", "file:///$&/a", "/p.qr", "/pXq", "/other/p.q/a"],
  );
}

export function test_a_root_inside_or_above_the_original() {
  assert.equal(moved("/p", "/p/copy", ["/p/a", "/p/copy/a"]), ["/p/copy/a", "/p/copy/a"]);
  assert.equal(moved("/p/sub", "/p", ["/p/sub/a"]), ["/p/a"]);
}

export function test_the_working_directory_follows_if_it_can({ tmpdir }) {
  tmpdir.write("sub/file", "");
  const cwdOf = (cwd: string) =>
    new Relocation("/p", tmpdir.path).settings({ cwd, pluginOptions: {}, projects: [], runtimes: [] }).cwd;
  assert.equal(["/p/sub", "/p/gone", "/psub", "/"].map(cwdOf), [tmpdir.join("sub"), ...Array(3).fill(tmpdir.path)]);
}
