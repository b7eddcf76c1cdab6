/** The setup and teardown functions of modules and classes, in the spellings of unittest, pytest and nose. */

import { drive, refuseGenerator, type Routine } from "../../base/maybe_async.ts";
import type { SetupContext, SetupSpec, Values } from "../../model/nodes.ts";
import { methodFixtures } from "../fixtures/definition.ts";
import { needsOf } from "../fixtures/needs.ts";
import type { TestFunction } from "./functions.ts";

type Functions = Record<string, TestFunction>;
/** The name of each setup function, with that of its teardown. */
type Spellings = Record<string, string>;

const MODULE = { setUpModule: "tearDownModule", setup_module: "teardown_module", setup: "teardown" };
const FUNCTION = { setUpFunction: "tearDownFunction", setup_function: "teardown_function" };
const CLASS = { setUpClass: "tearDownClass", setup_class: "teardown_class" };
const METHOD = { setup_method: "teardown_method", setup: "teardown", setUp: "tearDown", asyncSetUp: "asyncTearDown" };

export const CLASS_SETUP_NAMES: readonly string[] = Object.entries(CLASS).flat();
export const METHOD_SETUP_NAMES: readonly string[] = Object.entries(METHOD).flat();

export function moduleSetups(exports: Values): SetupSpec[] {
  return [...find(MODULE, "group", exports, () => exports), ...find(FUNCTION, "child", exports, () => exports)];
}

/** In a `TestCase`, as under pytest, `setUp` follows all fixtures, and cleanups follow `tearDown`. */
export function classSetups(cls: new () => object, isTestCase: boolean): SetupSpec[] {
  const perItem = find(METHOD, "item", cls.prototype, ({ item }) => item.instance!);
  for (const setup of perItem) setup.innermost = isTestCase;
  return [...find(CLASS, "group", cls, () => cls), ...perItem];
}

/** One setup for all the spellings that `holder` has, so that no teardown runs unless every setup has passed. */
function find(
  spellings: Spellings,
  per: SetupSpec["per"],
  holder: object,
  selfOf: (context: SetupContext) => object,
): SetupSpec[] {
  const functions = holder as Functions;
  const has = (name: string) => typeof functions[name] === "function" && !methodFixtures.has(functions[name]);
  const setUps = Object.keys(spellings).filter(has);
  const tearDowns = Object.values(spellings).filter(has);
  const names = [...setUps, ...tearDowns];
  if (names.length === 0) return [];

  return [{
    name: setUps.join(", ") || tearDowns[0],
    per,
    get needs() {
      return names.flatMap((name) => needsOf(functions[name]));
    },
    run: (fixtures, context) => drive(setUp(selfOf(context) as Functions, setUps, tearDowns, fixtures, context)),
  }];
}

function* setUp(
  self: Functions,
  setUps: string[],
  tearDowns: string[],
  fixtures: Values,
  context: SetupContext,
): Routine<void> {
  for (const name of setUps) yield refuseGenerator(self[name](fixtures));
  for (const name of tearDowns) context.addFinalizer(() => refuseGenerator(self[name](fixtures)), { label: name });
}
