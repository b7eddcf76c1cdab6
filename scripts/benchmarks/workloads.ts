/** The workloads that are generated. Each gives a title, its contenders, and the name of the one that the ratios refer to. */

import { appendFileSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { median, withEmptyCache } from "./measure.ts";
import { bunTest, bunTestInParallel, home, runner, runnerOnBunTests, runnerOnVitestFiles } from "./peers.ts";

const range = (length, make) => Array.from({ length }, (_, index) => make(index));

function write(folder, files) {
  const cwd = join(home, "work", folder.replace(/\W+/g, "-"));
  rmSync(cwd, { recursive: true, force: true });
  for (const [name, text] of [["package.json", '{ "type": "module" }'], ...files]) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), text);
  }
  return cwd;
}

/** `modules` is a list of lists of tests. */
function enter(workload, peer, modules, flags = []) {
  const cwd = write(
    `${workload}-${peer.name}`,
    modules.map((tests, index) => [peer.fileName(index), peer.source(tests)]),
  );
  return (peer.modes ?? [flags]).map((mode) => ({
    ...peer,
    cwd,
    command: [...peer.command, ...mode],
    total: modules.flat().length,
  }));
}

const sums = (files, each) =>
  range(files, (file) => range(each, (n) => ({ name: `sum_${n}`, actual: `${file} + ${n}`, expected: file + n })));

function one({ builds, peers }) {
  return {
    title: "1 test",
    contenders: [...builds, ...peers].flatMap((peer) => enter("one", peer, sums(1, 1))),
    baseline: bunTest.name,
  };
}

function many({ builds, peers }) {
  const contenders = [...builds, runnerOnBunTests, ...peers].flatMap((peer) => enter("many", peer, sums(500, 20)));
  const [cold] = enter("cold", runner, sums(500, 20));
  return { title: "500 files of 20 tests", contenders: [withEmptyCache(cold), ...contenders], baseline: bunTest.name };
}

function isolated({ builds }) {
  const ours = builds.map(({ name, command }) => ({ ...runnerOnVitestFiles, name, command }));
  const contenders = [...ours, bunTestInParallel].flatMap((peer) => enter("isolated", peer, sums(500, 20)));
  return { title: "500 isolated Vitest files of 20 tests", contenders, baseline: bunTestInParallel.name };
}

/** Each test file imports all 200 modules, and each instance of the graph holds about 2 MB. */
function memory() {
  const modules = range(200, (n) => [
    `lib/m${n}.ts`,
    `export const rows${n} = Array.from({ length: 100 }, (_, id: number) => ({ id, name: "row " + id + " of ${n}" }));
export class Table${n} { find(id: number) { return rows${n}[id]; } }\n`,
  ]);
  const index = ["lib/index.ts", range(modules.length, (n) => `export * from "./m${n}.ts";\n`).join("")];
  const test = `import { expect, test } from "vitest";
import * as lib from "./lib/index.ts";
test("starts clean", () => expect(lib.rows0.push(new lib.Table1().find(1))).toBe(101));
`;
  const sized = (name, total) => {
    const cwd = write(`memory-${total}`, [...modules, index, ...range(total, (n) => [`m${n}.test.ts`, test])]);
    return { ...runner, name, cwd, total };
  };
  const contenders = [sized("100 files", 100), sized("1,000 files", 1000)];
  return { title: "Isolated files that each import 200 modules", contenders, baseline: "100 files" };
}

function cpu({ builds, peers }) {
  const rounds = 500_000;
  let expected = 1;
  for (let i = 0; i < rounds; i++) expected = (expected * 31 + i) % 1000003;
  const modules = [range(400, (n) => ({ name: `spin_${n}`, actual: `spin(${rounds})`, expected }))];
  const ours = builds.flatMap((peer) => enter("cpu", peer, modules, ["--dist=load"]));
  const theirs = peers.filter((peer) => peer.isJavaScript !== false).flatMap((peer) => enter("cpu", peer, modules));
  return { title: "1 file of 400 CPU-bound tests", contenders: [...ours, ...theirs], baseline: bunTest.name };
}

const SUITE = `import { DataSuite } from "runner";
export class Upper extends DataSuite {
  files = ["data/*.test"];
  runCase(c) { return c.input.toUpperCase(); }
}
`;
const SPLITTER = `import { expect, test } from "bun:test";
import { readdirSync, readFileSync } from "node:fs";
for (const file of readdirSync("data")) {
  for (const text of readFileSync("data/" + file, "utf8").split(/^\\[case /m).slice(1)) {
    test(file + " " + text.slice(0, text.indexOf("]")), () => {
      const [input, expected] = text.slice(text.indexOf("\\n") + 1).split("[out]\\n");
      expect(input.toUpperCase().trimEnd()).toBe(expected.trimEnd());
    });
  }
}
`;

function data({ builds }) {
  const cases = range(11_000, (n) => {
    const input = range(7, (line) => `def function_${n}_${line}(x: int): pass\n`).join("");
    return `[case case${n}]\n${input}[out]\n${input.toUpperCase()}\n`;
  });
  const files = range(160, (file) => [`data/f${file}.test`, cases.filter((_, n) => n % 160 === file).join("")]);
  const ours = { cwd: write("data-runner", [...files, ["test_upper.ts", SUITE]]), total: cases.length };
  const theirs = { cwd: write("data-bun", [...files, ["upper.test.ts", SPLITTER]]), total: cases.length };
  const picked = {
    name: "runner, one case by its id",
    command: [...runner.command, "test_upper.ts::Upper::data/f7.test::case167"],
    total: 1,
  };
  const splitter = { ...bunTest, ...theirs, name: "a splitter under bun test" };
  const contenders = [...[...builds, { ...runner, ...picked }].map((build) => ({ ...ours, ...build })), splitter];
  return { title: "11,000 data cases in 160 files", contenders, baseline: splitter.name };
}

const LOOP = `passed=0
for n in $(seq 1000); do
  folder=$(mktemp -d)
  [ "$(cd "$folder" && echo "word $n" | sh -c 'tr a-z A-Z')" = "WORD $n" ] && passed=$((passed + 1))
  rm -r "$folder"
done
echo "$passed passed"
`;

function commands({ builds }) {
  const text = "[cmd]\ntr a-z A-Z\n" + range(1000, (n) => `[case c${n}]\nword ${n}\n[out]\nWORD ${n}\n`).join("");
  const common = { cwd: write("commands", [["upper.test", text], ["loop.sh", LOOP]]), total: 1000 };
  const loop = { name: "a shell loop", command: ["sh", "loop.sh"], passed: runner.passed };
  return {
    title: "1,000 command cases",
    contenders: [...builds, loop].map((peer) => ({ ...peer, ...common })),
    baseline: loop.name,
  };
}

function scale() {
  const sized = (name, files) => enter(name, { ...runner, name }, sums(files, 20));
  return {
    title: "Ten times the size",
    contenders: [...sized("10,000 items", 500), ...sized("100,000 items", 5000)],
    baseline: "10,000 items",
  };
}

function watch() {
  const [{ cwd, command }] = enter("watch", runner, sums(500, 20));
  async function measure() {
    const child = Bun.spawn([...command, "--watch"], { cwd, stdout: "pipe" });
    const reader = child.stdout.pipeThrough(new TextDecoderStream()).getReader();
    const readUpTo = async (pattern) => {
      for (let text = ""; !pattern.test(text);) {
        const { done, value } = await reader.read();
        if (done) throw new Error(`--watch ended after:\n${text}`);
        text += value;
      }
    };
    await readUpTo(/10000 passed[^]*Watching/);
    const times = [];
    for (let save = 0; save < 10; save++) {
      await Bun.sleep(200);
      const start = performance.now();
      appendFileSync(join(cwd, runner.fileName(save)), `// ${Math.random()}\n`);
      await readUpTo(/^20 passed/m);
      times.push(performance.now() - start);
    }
    child.kill();
    await child.exited;
    return { time: median(times), memory: 0 };
  }
  const single = enter("one", { ...runner, name: "1 test" }, sums(1, 1));
  return {
    title: "--watch, one file of 500 saved",
    contenders: [{ name: "from the save to the result", measure }, ...single],
    baseline: "1 test",
  };
}

export const WORKLOADS = { one, many, isolated, memory, cpu, data, commands, scale, watch };
