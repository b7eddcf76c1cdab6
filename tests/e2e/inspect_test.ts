/** Debugs a test as an editor would, with a client on the inspector's socket. */

import { createServer } from "node:net";
import { generatedPositionFor, LEAST_UPPER_BOUND, originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { assert } from "runner";
import { until } from "../support/project.ts";

const FILES = {
  "price.ts": `
    enum Rate { Low = 1, High = 2 }
    interface Order { net: number }

    export function gross(order: Order): number {
      const tax: number = order.net * Rate.High;
      return order.net + tax;
    }
  `,
  "test_price.ts": `
    import { assert, mark } from "runner";
    import { gross } from "./price.ts";

    type Unused = { lines: "that the compiler drops" };

    export const test_gross = mark.timeout(0.05)(() => {
      const net: number = 7;
      debugger;
      assert(gross({ net }) === 21);
    });
  `,
};

/** The little of the Chrome DevTools Protocol that these tests need. */
async function attach(url) {
  const socket = new WebSocket(url);
  const [replies, scripts, pauses] = [new Map(), new Map(), []];
  socket.onmessage = ({ data }) => {
    const { id, method, params, result, error } = JSON.parse(data);
    if (id) replies.get(id)(result ?? { error });
    else if (method === "Debugger.scriptParsed") scripts.set(params.scriptId, params);
    else if (method === "Debugger.paused") pauses.push(params.callFrames[0]);
  };
  await new Promise((resolve, reject) => Object.assign(socket, { onopen: resolve, onerror: reject }));
  const call = (method, params = {}) =>
    new Promise((resolve) => {
      replies.set(replies.size + 1, resolve);
      socket.send(JSON.stringify({ id: replies.size, method, params }));
    });
  const mapOf = ({ sourceMapURL }) => new TraceMap(Buffer.from(sourceMapURL.split(",")[1], "base64").toString());
  return {
    call,
    async breakAt(file, line) {
      const script = [...scripts.values()].find(({ url }) => url.endsWith(`/${file}`));
      const map = mapOf(script);
      const found = generatedPositionFor(map, { source: map.sources[0], line, column: 0, bias: LEAST_UPPER_BOUND });
      const place = { url: script.url, lineNumber: found.line - 1, columnNumber: found.column };
      assert((await call("Debugger.setBreakpointByUrl", place)).breakpointId);
    },
    /** The file and the line of the source at which it stops next, and the value of the expression there. */
    async nextStop(expression) {
      await until(() => pauses.length > 0);
      const { location: { scriptId, lineNumber, columnNumber }, callFrameId } = pauses.shift();
      const map = mapOf(scripts.get(scriptId));
      const { source, line } = originalPositionFor(map, { line: lineNumber + 1, column: columnNumber });
      const { result } = await call("Debugger.evaluateOnCallFrame", { callFrameId, expression });
      return [source.split("/").at(-1), map.sourcesContent[0].split("\n")[line - 1].trim(), result.value];
    },
    [Symbol.dispose]: () => socket.close(),
  };
}

export async function test_a_debugger_stops_in_the_source({ project }) {
  const run = project.write(FILES).start("--inspect-brk=0");
  await until(() => /ws:\S+\s/.test(run.output) || run.child.exitCode !== null);
  const [url] = /ws:\/\/127\.0\.0\.1:\S+/.exec(run.output) ?? assert(false, run.output);
  using client = await attach(url);
  for (const method of ["Runtime.enable", "Debugger.enable", "Runtime.runIfWaitingForDebugger"]) {
    await client.call(method);
  }
  assert.equal(await client.nextStop("1"), ["test_price.ts", 'import { assert, mark } from "runner";', 1]);
  await client.breakAt("price.ts", 6);
  void client.call("Debugger.resume");
  assert.equal(await client.nextStop("net"), ["test_price.ts", "debugger;", 7]);
  // Longer than the test's limit, and than the coordinator's patience beyond that.
  await new Promise((resolve) => setTimeout(resolve, 1200));
  void client.call("Debugger.resume");
  assert.equal(await client.nextStop("tax"), ["price.ts", "return order.net + tax;", 14]);
  void client.call("Debugger.resume");
  (await run.finished).expect(0, { passed: 1 });
}

export async function test_inspect_does_not_wait_and_needs_a_free_address({ project }) {
  (await project.write(FILES).run("--inspect=0")).expect(0, { passed: 1 }).has("ws://127.0.0.1:");
  const server = createServer();
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const { port } = server.address();
  const result = await project.run(`--inspect-brk=${port}`).finally(() => server.close());
  result.expect(4).has(`Cannot listen for a debugger on 127.0.0.1:${port}`);
}
