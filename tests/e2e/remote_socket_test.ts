/** `--serve` and `--tx socket=`. */

import { once } from "node:events";
import { connect } from "node:net";
import { assert, mark } from "runner";
import { freePort, isAlive, listen, startLink, startServer, TOKEN, twinOf } from "../coordinator/remote/support.ts";
import { until } from "../support/project.ts";

export const marks = [mark.parallel, mark.skipIf(process.platform === "win32", "needs sh")];

const ONE_TEST = {
  "test_a.ts": "export function test_a() { console.log({ ...process.env }); throw new Error('shown'); }",
};
const tx = (port: number) => `--tx=socket=127.0.0.1:${port}//workers=1`;

export async function test_serves_only_those_with_the_token_which_is_never_sent({ project, request }) {
  const server = await startServer(twinOf(project.write(ONE_TEST)), request);
  const link = await startLink(server.port, request);
  (await project.run(tx(link.port), { env: { RUNNER_TOKEN: "another" } })).expect(4).has("the token is wrong");
  (await project.run(tx(link.port), { env: { RUNNER_TOKEN: "" } })).expect(4).has("RUNNER_TOKEN is not set");
  for (const _ of ["first", "second"]) (await project.run(tx(link.port), { env: TOKEN })).expect(1, { failed: 1 });
  assert(link.traffic.includes("PATH") && !link.traffic.includes(TOKEN.RUNNER_TOKEN));
  assert(server.output.includes("127.0.0.1 was refused"));
}

export async function test_does_not_start_without_a_token_or_a_free_port({ project, request }) {
  (await project.run("--serve=0", { env: { RUNNER_TOKEN: "" } })).expect(4).has("without RUNNER_TOKEN");
  const port = await listen(() => {}, request);
  (await project.run(`--serve=${port}`, { env: TOKEN })).expect(4).has(`Cannot listen on 127.0.0.1:${port}`);
}

export async function test_hangs_up_on_strangers_and_goes_on({ project, request }) {
  const server = await startServer(project.write(ONE_TEST).root, request);
  const words = ["", "x".repeat(2000), "@runner@null\n", '@runner@{"type":"open"}\n', '@runner@{"type":"proof"}\n'];
  await Promise.all(words.map(async (text) => {
    let heard = "";
    const socket = connect(server.port, "127.0.0.1").on("data", (bytes) => heard += bytes).on("error", () => {});
    socket.write(text);
    await new Promise((resolve) => socket.on("close", resolve));
    assert(!heard.includes("hello"));
  }));
  (await project.run(tx(server.port), { env: TOKEN })).expect(1, { failed: 1 });
}

export async function test_a_server_without_the_token_is_not_believed({ project, request }) {
  const port = await listen(async (socket) => {
    socket.on("error", () => {}).write('@runner@{"type":"challenge","nonce":"n"}\n');
    await once(socket, "data");
    socket.end('@runner@{"type":"admitted","proof":"trust me"}\n');
  }, request);
  (await project.write(ONE_TEST).run(tx(port), { env: TOKEN })).expect(4).has("the server does not have the token");
}

export async function test_nobody_listens({ project }) {
  (await project.write(ONE_TEST).run(tx(await freePort()), { env: TOKEN })).expect(1)
    .has("Cannot reach socket=127.0.0.1", "ECONNREFUSED", "No worker is left");
}

export const test_workers_end_with_the_server = mark.parametrize("signal", ["SIGINT", "SIGKILL"])(
  async ({ project, request, tmpdir, signal }) => {
    project.write({
      "test_a.ts": `import { log } from "./helpers.ts"; export function test_a() { log(process.pid); for (;;); }`,
    });
    const server = await startServer(project.root, request, { TRACE: tmpdir.join("trace") });
    const run = project.start(tx(server.port), { env: TOKEN });
    await until(() => project.trace.length > 0);
    process.kill(server.child.pid, signal);
    (await run.finished).expect(1, { failed: 1 }).has("was lost");
    assert.equal(await server.exited, signal === "SIGINT" ? [2, null] : [null, signal]);
    await until(() => !isAlive(project.trace[0]));
  },
);

export async function test_a_silent_machine_is_given_up_and_a_busy_one_is_not({ project, request, tmpdir }) {
  project.write({
    "test_a.ts": `
      import { log, waitFor } from "./helpers.ts";
      export async function test_silenced() { log("started"); await waitFor("never"); }
      export function test_moved() { log("moved"); }
    `,
    "test_b.ts": `
      import { log, waitFor } from "./helpers.ts";
      export async function test_busy() { log("busy"); await waitFor("given up"); }
    `,
  });
  const server = await startServer(project.root, request, { TRACE: tmpdir.join("trace") });
  const link = await startLink(server.port, request);
  const run = project.start(tx(link.port), tx(server.port), "--timeout=0", { env: TOKEN });
  await until(() => project.trace.length === 2);
  link.isSilent = true;
  await until(() => run.output.includes("it did not answer for 15s"));
  tmpdir.write("trace", "given up\n");
  assert.equal((await run.finished).outcomes, { test_silenced: "failed", test_moved: "passed", test_busy: "passed" });
}
