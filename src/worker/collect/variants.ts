/** Turns one test into its items: one for each combination of its parameters, each with its plan of fixtures. */

import { PlainError } from "../../base/errors.ts";
import { getOrAdd } from "../../base/maps.ts";
import type { MaybePromise } from "../../base/maybe_async.ts";
import { toJson } from "../../base/originals.ts";
import { didYouMean } from "../../base/text.ts";
import { BUILT_IN_MARKS, type Mark } from "../../model/marks.ts";
import type { ItemSpec, Need } from "../../model/nodes.ts";
import type { Settings } from "../../model/settings.ts";
import { createConfig } from "../../plugins/config.ts";
import { callHook, type Registered, type TestDefinition } from "../../plugins/hooks.ts";
import type { Ids } from "../fixtures/definition.ts";
import { type Plan, planFor } from "../fixtures/graph.ts";
import { needsOf } from "../fixtures/needs.ts";
import { type Axis, fixtureAxis, product, rowsAxis, type Variant, withIndirect } from "../fixtures/parameters.ts";
import type { Registry } from "../fixtures/registry.ts";
import type { Container, Item } from "./item.ts";

/** An item before it has an id. */
export type Draft = Omit<Item, "id">;

const NO_PLAN: Plan = { steps: [], args: new Map(), parametrized: [], names: [] };
const NO_AXES: readonly Axis[] = [];

/** A mistake in the test's marks or requests gives one item, which is an error. */
export function draftsOf(spec: ItemSpec, container: Container, settings: Settings): MaybePromise<Draft[]> {
  const marks = spec.marks?.length ? [...spec.marks, ...container.marks] : container.marks;
  const { name, problem } = spec;
  const base: Draft = { name, spec, container, marks, plan: NO_PLAN, variant: undefined, problem };
  if (problem) return [base];
  try {
    const needs = spec.needs ?? needsOf(spec.run);
    const isGenerated = container.module.plugins.some(generatesTests);
    if (needs.length + marks.length + container.itemRegistry.automatic.length === 0 && !isGenerated) return [base];
    const marked = marks.filter((mark) => mark.name === "parametrize").map(axisOfMark);
    if (!isGenerated) return expand(base, needs, NO_AXES, marked, settings);
    return generateTests(base, planOf(base, needs, marked), settings)
      .then((generated) => expand(base, needs, generated, marked, settings))
      .catch((problem) => [{ ...base, problem }]);
  } catch (problem) {
    return [{ ...base, problem }];
  }
}

function generatesTests({ hooks }: Registered): boolean {
  return hooks.generateTests !== undefined;
}

function expand(
  base: Draft,
  needs: readonly Need[],
  generated: readonly Axis[],
  marked: readonly Axis[],
  settings: Settings,
): Draft[] {
  const { marks } = base;
  const plan = planOf(base, needs, [...generated, ...marked]);
  const indirect = [...generated, ...marked].flatMap((axis) => axis.indirect ?? []);
  if (!plan.problem) { for (const name of indirect) checkIndirect(name, plan); }
  const parametrized = plan.parametrized.filter(({ name }) => !indirect.includes(name));
  const axes = [...generated, ...parametrized.map(fixtureAxis), ...marked];
  if (axes.length === 0) return [{ ...base, plan, problem: plan.problem ?? unknownMark(marks, settings) }];
  const empty = axes.find((axis) => axis.variants.length === 0);
  if (empty) return [{ ...base, marks: [{ name: "skip", args: [`no values for ${empty.label}`] }, ...marks] }];
  const planned = { ...base, plan };
  return product(axes).map((variant) => withVariant(planned, variant, settings));
}

function checkIndirect(name: string, { steps }: Plan): void {
  const fixture = steps.find(({ definition }) => definition.name === name && !definition.around)?.definition;
  if (!fixture) throw new PlainError(`Cannot parametrize "${name}" indirectly: the test uses no fixture of that name`);
  if (fixture.scope !== "run") return;
  throw new PlainError(`Cannot parametrize "${name}" indirectly: it has the scope "run"; give it params instead`);
}

function withVariant(base: Draft, variant: Variant, settings: Settings): Draft {
  const marks = variant.marks.length > 0 ? [...variant.marks, ...base.marks] : base.marks;
  const problem = base.plan.problem ?? unknownMark(marks, settings);
  return { ...base, name: `${base.name}[${variant.id}]`, marks, variant, problem };
}

function axisOfMark({ args }: Mark): Axis {
  const [name, rows, options] = typeof args[0] === "string" ? args : [undefined, ...args];
  const { ids, indirect } = (options ?? {}) as { ids?: Ids<never>; indirect?: boolean | string[] };
  const axis = rowsAxis(name as string | undefined, rows as unknown[], ids);
  return indirect ? withIndirect(axis, indirect) : axis;
}

/** Most tests of a module ask for the same things, so their plans are shared. */
const plans = new WeakMap<Registry, Map<string, Plan>>();

function planOf({ container, marks }: Draft, needs: readonly Need[], axes: readonly Axis[]): Plan {
  const registry = container.itemRegistry;
  const uses = marks.flatMap((mark) => mark.name === "usefixtures" ? mark.args as string[] : []);
  const names = axes.flatMap((axis) => axis.names);
  const given = [...names, ...axes.flatMap((axis) => axis.indirect ?? [])];
  const twice = given.find((name, index) => given.indexOf(name) !== index);
  if (twice) throw new PlainError(`Cannot parametrize: "${twice}" is given values twice; keep one of them`);

  const key = toJson([needs, uses, names]);
  const known = getOrAdd(plans, registry, () => new Map<string, Plan>());
  return getOrAdd(known, key, () => planFor(registry, { needs, uses, parameters: new Set(names) }));
}

async function generateTests({ name, spec, container, marks }: Draft, plan: Plan, settings: Settings): Promise<Axis[]> {
  const axes: Axis[] = [];
  const test: TestDefinition = {
    id: `${container.id}::${name}`,
    name,
    file: container.file,
    line: spec.line,
    marks,
    getMark: (wanted) => marks.find((mark) => mark.name === wanted),
    fixtureNames: plan.names,
    config: createConfig(settings),
    parametrize: (...args: unknown[]) => void axes.push(axisOfMark({ name: "parametrize", args })),
  };
  for (const plugin of container.module.plugins) await callHook(plugin, "generateTests", test);
  return axes;
}

function unknownMark(marks: readonly Mark[], { strictMarkers, markers }: Settings): PlainError | undefined {
  if (!strictMarkers) return undefined;
  const known = [...BUILT_IN_MARKS, ...markers];
  const name = marks.find((mark) => !known.includes(mark.name))?.name;
  if (name === undefined) return undefined;
  const advice = didYouMean(name, known) || '; add it to "markers" in the configuration';
  return new PlainError(`The mark "${name}" is not declared${advice}`);
}
