/** The files that a suite's patterns name. */

import { symlinkSync } from "node:fs";
import { assert, type Fixtures } from "runner";
import { relativeId } from "../../src/base/paths.ts";
import { findFiles } from "../../src/data/find.ts";

export async function test_patterns({ tmpdir }: Fixtures) {
  const names = [
    "d/b.test",
    "d/a.test",
    "d/.e.test",
    "d/[x].test",
    "d/s/c.test",
    "d/node_modules/n.test",
    "d/z.test/y",
  ];
  for (const name of [...names, "m/t.ts"]) tmpdir.write(name, "");
  symlinkSync(tmpdir.join("d"), tmpdir.join("d/s/loop"), "dir");
  const find = async (pattern: string) =>
    (await findFiles(tmpdir.join("m"), pattern)).map((path) => relativeId(tmpdir.join("d"), path));

  assert.equal(await find("../d/*.test"), ["[x].test", "a.test", "b.test"]);
  assert.equal(await find("../d/**/{a,c,n}.test"), ["a.test", "s/c.test"]);
  assert.equal(await find("../*/s/?.test"), ["s/c.test"]);
  assert.equal(await find("../d/[x].test"), ["[x].test"]);
  assert.equal(await find(tmpdir.join("d") + "/a*"), ["a.test"]);
  assert.equal([...await find("gone/*.test"), ...await find("../d")], []);
}
