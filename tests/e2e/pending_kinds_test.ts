/** Work of each kind that a test leaves pending is waited for, so that its failure is seen. */

import { createServer } from "node:http";
import { createRequire } from "node:module";
import { join } from "node:path";
import { assert, fixture } from "runner";
import { HOST } from "../support/project.ts";

const STARTS = {
  subtle: `crypto.subtle.importKey("raw", new Uint8Array(8), "PBKDF2", false, ["deriveBits"]).then((key) =>
    crypto.subtle.deriveBits({ name: "PBKDF2", hash: "SHA-256", salt: new Uint8Array(8), iterations: 3e5 }, key, 256))`,
  body: `fetch(process.env.SLOW_URL).then((response) => response.text())`,
  addon: `require(process.env.ADDON).transform("a.ts", "a++;\\n".repeat(5e4))`,
  ...HOST === "bun" && { own: `Bun.password.hash("a", { algorithm: "bcrypt", cost: 10 })` },
  ...HOST === "deno" && { own: `new Deno.Command("sleep", { args: ["0.1"] }).output()` },
};

/** It sends the end of each body a while after its start. */
export const server = fixture(async function* () {
  const server = createServer((_, response) => response.write("a", () => setTimeout(() => response.end(), 100)));
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  yield `http://127.0.0.1:${server.address().port}`;
  server.close().closeAllConnections();
});

export async function test_its_failure_makes_the_run_red({ project, config, server }) {
  const system = `${process.platform}-${process.arch}${process.platform === "linux" ? "-gnu" : ""}`;
  const env = {
    ADDON: createRequire(join(config.root, "_")).resolve(`@oxc-transform/binding-${system}`),
    SLOW_URL: server,
  };
  for (const [kind, start] of Object.entries(STARTS)) {
    project.write({
      [`test_${kind}.ts`]: `export function test_a() { ${start}.then(() => { throw new Error("late ${kind}"); }); }`,
    });
  }
  // Each has a worker of its own, so that the wait for one does not cover another.
  const result = await project.run("--isolate", { env });
  const errors = result.records.filter(({ type }) => type === "error").map(({ message }) => message);
  assert.equal(errors.sort(), Object.keys(STARTS).sort().map((kind) => `Error: late ${kind}`), result.output);
}
