/** Reading the `test` script of package.json. */

import { assert, mark } from "runner";
import { TestScript } from "../../src/config/projects/script.ts";
import { Manifests } from "../../src/modules/resolve/manifests.ts";

function read(tmpdir, scripts) {
  tmpdir.write("package.json", JSON.stringify({ scripts }));
  return new TestScript(new Manifests(), tmpdir.path);
}

const OTHERS = { lint: "eslint .", unit: "jest -i", "test:a": "vitest run", "test:b": "tsc", again: "npm test" };

export const test_the_calls_of_runners = mark.parametrize([
  { script: "jest --ci", want: ["jest --ci"] },
  { script: "npm run lint && npm run unit -- --bail", want: ["jest -i --bail"] },
  { script: "yarn unit src; pnpm run test:a", want: ["jest -i src", "vitest run"] },
  { script: "cross-env A=1 B='x y' nyc --exclude mocha --all mocha t", want: ["A=1 B=x y mocha t"] },
  { script: "export A=1 && c8 node --test", want: ["A=1 node --test"] },
  { script: "node --expose-gc node_modules/jest/bin/jest.js a", want: ["jest a"] },
  { script: 'pnpm run "/^test:.*/"', want: ["vitest run"] },
  { script: "run-s lint test:*", want: ["vitest run"] },
  { script: 'concurrently -k "npm:unit" "npx mocha@10"', want: ["jest -i", "mocha"] },
  { script: "mocha 2>&1 > out.txt | tee log # jest", want: ["mocha"] },
  { script: "bun test a && deno test -A", want: ["bun a", "deno -A"] },
  { script: "react-scripts test --ci", want: ["jest --ci"] },
  { script: "node node_modules/vitest/dist/cli.js --run && vitest --typecheck.only", want: ["vitest --run"] },
  { script: "npm run again", want: [] },
  { script: "mocha $(find test)", want: [] },
], { ids: ({ script }) => script })(({ tmpdir, script, want }) => {
  const { calls } = read(tmpdir, { ...OTHERS, test: script });
  const spelt = calls.map(({ variables, runner, args }) =>
    [...Object.entries(variables).map((entry) => entry.join("=")), runner, ...args].join(" ")
  );
  assert.equal(spelt, want);
});

export function test_a_pattern_without_quotes_is_expanded_as_the_shell_does({ tmpdir }) {
  for (const name of ["t/a.js", "t/x/b.js", "t/x/y/c.js"]) tmpdir.write(name, "");
  const { calls } = read(tmpdir, { test: "mocha t/**/*.js 't/**/*.js' none/*.js" });
  assert.equal(calls[0].args, ["t/x/b.js", "t/**/*.js", "none/*.js"]);
}

export function test_what_is_not_understood_is_kept({ tmpdir }) {
  const script = read(tmpdir, { test: "gulp test && ava && cd web && turbo run test" });
  assert.equal([script.passedOver, script.unsupportedRunners, script.runsPackages], [["gulp test"], ["ava"], true]);
}
