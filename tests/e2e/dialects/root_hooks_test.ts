import { assert } from "runner";

const LOG = 'import { log } from "../helpers.ts";';

export async function test_mochas_root_hooks_surround_the_tests_of_all_files({ project }) {
  project.write({
    "package.json": '{ "scripts": { "test": "mocha --require ./support/global.js" } }',
    "support/global.js": `${LOG}
      export const mochaGlobalSetup = () => log("global up"), mochaGlobalTeardown = () => log("global down");
      export const mochaHooks = { beforeAll() { log("plugin"); } };`,
    "test/a.js": `${LOG}
      it("a", function () { log("a " + this.shared); });
      it("hangs", function () { if (process.env.HANG) return this.timeout(1), new Promise(() => {}); });
      it("last", function () { log("last " + this.shared); });`,
    "test/b.js": `${LOG}
      before(function () { this.shared = 1; log("before"); });
      afterEach(() => log("each"));
      after(() => log("after"));`,
  });
  const around = (...inner) => ["global up", "plugin", "before", ...inner, "after", "global down"];
  (await project.run()).expect(0, { passed: 3 });
  assert.equal(project.trace, around("a 1", "each", "each", "last 1", "each"));
  // The worker that takes over has not collected the file with the hooks.
  (await project.run({ env: { HANG: "1" } })).expect(1, { passed: 2, failed: 1 });
  assert.equal(project.trace, [...around("a 1", "each", "each"), ...around("last 1", "each")]);
}
