/** The collector of classes: `Test*`, and subclasses of `TestCase` and `DataSuite`. */

import { DataSuite } from "../../api/classes/data_suite.ts";
import { TestCase } from "../../api/classes/test_case.ts";
import { isClass } from "../../api/decorators.ts";
import { PlainError } from "../../base/errors.ts";
import { textOfFunction } from "../../base/originals.ts";
import { type Mark, marksOf } from "../../model/marks.ts";
import type { GroupSpec, ItemSpec, NodeSpec } from "../../model/nodes.ts";
import type { ExportContext, Holder } from "../../plugins/hooks.ts";
import { define, type Definition, Fixture, methodFixtures } from "../fixtures/definition.ts";
import { FunctionItem, isTestName, type TestFunction } from "./functions.ts";
import { CLASS_SETUP_NAMES, classSetups, METHOD_SETUP_NAMES } from "./setups.ts";

type Class = new () => object;

interface Member {
  name: string;
  value: TestFunction;
  /** The class that defines it. */
  owner: Class;
  isStatic: boolean;
}

export function collectClass(name: string, cls: unknown, shared: ExportContext): (GroupSpec & Holder)[] | undefined {
  // Asking a plain function for its prototype makes one, which adds up over thousands of tests.
  if (typeof cls !== "function" || (Object.getPrototypeOf(cls) === Function.prototype && !name.startsWith("Test"))) {
    return undefined;
  }
  const isSuite = cls.prototype instanceof DataSuite;
  const isTestCase = cls.prototype instanceof TestCase;
  if (!isSuite && !isTestCase && !(name.startsWith("Test") && isClass(cls))) return undefined;

  const context = { ...shared };
  const classChain = classChainOf(cls as Class);
  const members = membersOf(classChain);
  return [{
    kind: isSuite ? "Suite" : "Class",
    name,
    line: context.line,
    cls: cls as Class,
    marks: classChain.flatMap((ancestor): readonly Mark[] => marksOf(ancestor)),
    setups: classSetups(cls as Class, isTestCase),
    fixtures: members.flatMap((member) => fixtureOf(member, context)),
    async children() {
      const fields = fieldsOf(classChain);
      refuseWhatWouldNotRun(members, fields, context);
      const tests = [...members, ...fields].flatMap((member): NodeSpec[] => {
        if (!isClass(member.value)) return isTest(member) ? [methodItem(member, cls as Class, context)] : [];
        const isNestedClass = member.isStatic && !classChain.includes(member.value);
        return isNestedClass ? collectClass(member.name, member.value, context) ?? [] : [];
      });
      if (!isSuite) return tests;
      const { dataSuiteChildren } = await import("./data/suite.ts");
      return [...await dataSuiteChildren(cls as new () => DataSuite, context), ...tests];
    },
  }];
}

/** The class and its ancestors, nearest first. */
function classChainOf(cls: Class): Class[] {
  const parent = Object.getPrototypeOf(cls);
  const isLast = parent === TestCase || parent === DataSuite || !parent?.prototype;
  return isLast ? [cls] : [cls, ...classChainOf(parent)];
}

/** Inherited methods come first, as in pytest; one that is overridden takes its new place. */
function membersOf(classChain: Class[]): Member[] {
  const members = new Map<string, Member>();
  for (const owner of classChain.toReversed()) {
    for (const isStatic of [false, true]) {
      const properties = Object.getOwnPropertyDescriptors(isStatic ? owner : owner.prototype);
      for (const [name, { value }] of Object.entries(properties)) {
        const key = `${isStatic} ${name}`;
        members.delete(key);
        if (typeof value === "function") members.set(key, { name, value, owner, isStatic });
      }
    }
  }
  return [...members.values()];
}

const MAY_HAVE_FIELDS = /\b(?:test[^\sa-z]|set[uU]p|tear[dD]own)\S*(?:\s*=[^=>]|")|\bfixture\)?\(|Object\.assign\(this/;

/** Tests written as `test_x = () => {}` exist only on an instance. One is made only if the source shows the need. */
function fieldsOf(classChain: Class[]): Member[] {
  if (!classChain.some((cls) => MAY_HAVE_FIELDS.test(textOfFunction(cls)))) return [];
  const [owner] = classChain;
  return Object.entries(new owner())
    .filter(([name, value]) => (typeof value === "function" || value instanceof Fixture) && !(name in owner.prototype))
    .map(([name, value]) => ({ name, value, owner, isStatic: false }));
}

function isTest({ name, value }: Member): boolean {
  return isTestName(name) && !methodFixtures.has(value);
}

function methodItem({ name, value, owner, isStatic }: Member, cls: Class, context: ExportContext): ItemSpec {
  const line = context.methodAt(owner.name, name)?.line ?? context.line;
  return new FunctionItem(name, line, value, (fixtures, { instance }) => {
    const self = (isStatic ? cls : instance) as Record<string, TestFunction>;
    return self[name](fixtures);
  });
}

function fixtureOf({ name, value, owner }: Member, context: ExportContext): Definition[] {
  const fixture = methodFixtures.get(value);
  if (!fixture) return [];
  const { line, doc } = context.methodAt(owner.name, name) ?? {};
  return [define(name, fixture, { doc, place: { file: context.path, line: line ?? context.line } })];
}

/** The tests might pass without it. */
function refuseWhatWouldNotRun(members: Member[], fields: Member[], context: ExportContext): void {
  for (const member of [...members, ...fields]) {
    const { name, value, owner, isStatic } = member;
    const refuse = (fault: string): never => {
      throw new PlainError(`${name} ${fault}`, { file: context.path, line: context.methodAt(owner.name, name)?.line });
    };
    if (value instanceof Fixture) refuse("is a field, so it is no fixture; make it a method with @fixture");
    if (!isStatic && CLASS_SETUP_NAMES.includes(name)) refuse("runs once for the class, so it must be static");
    if (METHOD_SETUP_NAMES.includes(name) && (isStatic || fields.includes(member))) {
      refuse("runs for each instance, so it must be a method that is not static");
    }
  }
}
