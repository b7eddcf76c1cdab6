/** Collects the children of a `DataSuite`: a group for each of its data files, or the cases that it supplies. */

import { dirname } from "node:path";
import type { DataSuite, SuppliedCase } from "../../../api/classes/data_suite.ts";
import { PlainError } from "../../../base/errors.ts";
import { relativeId } from "../../../base/paths.ts";
import { findFiles } from "../../../data/find.ts";
import { type CaseRunner, itemsOf, marksOfName } from "../../../data/items.ts";
import { readContents } from "../../../data/read.ts";
import type { CaseSource } from "../../../data/source.ts";
import { runSuiteCase } from "../../../data/suites/driver.ts";
import { type Dialect, planSuiteCase, type SuitePlan } from "../../../data/suites/plan.ts";
import { judgeCase } from "../../../data/verdict.ts";
import { marksOf } from "../../../model/marks.ts";
import type { CollectContext, GroupSpec, ItemContext, ItemSpec, NodeSpec, Values } from "../../../model/nodes.ts";
import { needsOf } from "../../fixtures/needs.ts";
import { dataFileAt, readOutline } from "./file.ts";

type Planner = (source: CaseSource, dialect: Dialect) => SuitePlan;
type Refuse = (why: string) => PlainError;

export async function dataSuiteChildren(cls: new () => DataSuite, context: CollectContext): Promise<NodeSpec[]> {
  const suite = new cls();
  const refuse: Refuse = (why) =>
    new PlainError(`Cannot collect the suite ${cls.name}: ${why}`, { file: context.path });
  for (const key of ["files", "sections"] as const) {
    if (key in cls) throw refuse(`"${key}" is static; make it a field of the instance`);
    if (!Array.isArray(suite[key]) || suite[key].some((entry) => typeof entry !== "string")) {
      throw refuse(`"${key}" must be an array of strings`);
    }
  }
  if (suite.files.length === 0 && !suite.cases) return [];
  if (typeof suite.runCase !== "function") throw refuse("it has no method runCase(c)");

  const runner: CaseRunner = {
    needs: needsOf(suite.runCase, 1),
    marks: marksOf(suite.runCase),
    // The file may hold command cases too.
    sharedSections: ["cmd"],
    run: (source, fixtures, item) => runAndCompare(source, planSuiteCase, fixtures, item),
  };
  return suite.cases
    ? await suppliedItems(suite, runner, context, refuse)
    : await fileGroups(suite, runner, context, refuse);
}

function runAndCompare(source: CaseSource, plan: Planner, fixtures: Values, item: ItemContext, extra?: object) {
  const suite = item.instance as DataSuite;
  const { sections, inputName, basePath } = suite;
  const dialect = { sections, inputName, basePath, when: suite.when && ((text: string) => Boolean(suite.when!(text))) };
  return judgeCase(source, {
    plan: (source) => plan(source, dialect),
    run: (plan, thorough) =>
      runSuiteCase(plan, thorough, {
        runCase: (c) => suite.runCase!(extra ? Object.assign(c, extra) : c, fixtures),
        basePath,
        makeFolder: () => item.makeFolder(),
      }),
  }, item);
}

async function fileGroups(suite: DataSuite, runner: CaseRunner, context: CollectContext, refuse: Refuse) {
  const folder = dirname(context.path);
  const groups = new Map<string, GroupSpec>();
  for (const pattern of suite.files) {
    const paths = await findFiles(folder, pattern);
    if (paths.length === 0) {
      // A group of its own makes it one error, and lets the suite's other files run.
      const children = () => {
        throw refuse(`no file matches "${pattern}", which is looked for from the folder of the suite's module`);
      };
      groups.set(pattern, { kind: "DataFile", name: pattern, children });
    }
    for (const path of paths) {
      const [name, file] = [relativeId(folder, path), dataFileAt(path, context)];
      const children = () => itemsOf(readOutline(file, readContents(file), context), runner, context);
      groups.set(name, { kind: "DataFile", name, file: path, children });
    }
  }
  return [...groups.values()];
}

async function suppliedItems(suite: DataSuite, runner: CaseRunner, context: CollectContext, refuse: Refuse) {
  const { extraFieldsOf, faultOfSupplied, planSupplied, sourceOfSupplied } = await import(
    "../../../data/suites/supplied.ts"
  );
  const supplied = await suite.cases!();
  if (!(Symbol.iterator in Object(supplied) || Symbol.asyncIterator in Object(supplied))) {
    throw refuse("cases() must give an array, or something else to iterate over");
  }
  const items = new Map<string, ItemSpec>();
  for await (const given of supplied as AsyncIterable<SuppliedCase>) {
    const fault = faultOfSupplied(given) ?? (items.has(given.name) ? `is a second "${given.name}"` : undefined);
    if (fault !== undefined) throw refuse(`case ${items.size + 1} of cases() ${fault}`);
    const source = sourceOfSupplied(given, context);
    const plan: Planner = (source, dialect) => planSupplied(given, source, dialect);
    items.set(given.name, {
      kind: "Case",
      name: given.name,
      independent: true,
      needs: runner.needs,
      marks: marksOfName(given.name, runner.marks),
      run: (fixtures, item) => runAndCompare(source, plan, fixtures, item, extraFieldsOf(given)),
    });
  }
  return [...items.values()];
}
