/** Prints a value as each runner does in its snapshots. */

import { format, type NewPlugin, type Plugin } from "@vitest/pretty-format";
import { getSerializers } from "@vitest/snapshot";
import { textOfFunction } from "../../base/originals.ts";
import { currentFile } from "../../worker/isolation/test_file.ts";
import { added } from "../expect/additions.ts";
import type { Flavor } from "../expect/types.ts";

const isMock = (value: unknown): boolean => typeof value === "function" && "_isMockFunction" in value;

/** The package's printer of mocks knows only Vitest's name for one that has none. */
const JEST_MOCK: NewPlugin = {
  test: (value) => isMock(value) && value.getMockName() === "jest.fn()",
  serialize: (mock, config, indentation, depth, refs, print) =>
    print({ _isMockFunction: true, getMockName: () => "vi.fn()", mock: mock.mock }, config, indentation, depth, refs),
};

const BUN_FUNCTION: NewPlugin = {
  test: (value) => typeof value === "function",
  serialize(value) {
    if (isMock(value)) return "[class Mock]";
    const source = textOfFunction(value);
    if (source.startsWith("class")) return `[class ${value.name}]`;
    const isAnonymous = !value.name || /^(async\s*)?(\(|[\w$]+\s*=>|function\s*\()/.test(source);
    return isAnonymous ? "[Function]" : `[Function: ${value.name}]`;
  },
};

/** Bun breaks the line around what has lines of its own. */
const BUN_BLOCK: NewPlugin = {
  test: (value) =>
    typeof value === "string" ? value.includes("\n") : (value instanceof Map || value instanceof Set) && value.size > 0,
  serialize(value, config, indentation, depth, refs, print) {
    if (typeof value === "string") return `\n"${value}"\n`;
    if (refs.includes(value)) return "[Circular]";
    const inner = indentation + config.indent;
    const show = (each: unknown) => print(each, config, inner, depth + 1, [...refs, value]);
    const isMap = value instanceof Map;
    const rows = [...value].map((each) => `${inner}${isMap ? each.map(show).join(" => ") : show(each)},\n`);
    return `${isMap ? "\nMap" : `${indentation}\nSet`} {\n${rows.join("")}${indentation}}\n`;
  },
};

/** Only Vitest shows the properties of an error, and only if it is asked to. */
const OWN: Record<Flavor, Plugin[]> = { vitest: [], jest: [JEST_MOCK], bun: [BUN_FUNCTION, BUN_BLOCK] };

/** With `isOld`, as Jest did before version 29, and Vitest before version 1. */
export function printed(value: unknown, flavor: Flavor, isOld = false): string {
  const text = format(value, {
    indent: 2,
    escapeRegex: flavor !== "bun",
    escapeString: isOld,
    printBasicPrototype: isOld,
    printFunctionName: false,
    maxOutputLength: 2 ** 27,
    ...!isOld && currentFile().profile.project?.snapshotFormat,
    plugins: [...added("serializers").reverse() as Plugin[], ...OWN[flavor], ...getSerializers()],
  }).replace(/\r\n?/g, "\n");
  return flavor === "bun" ? text.replace(/^\n|\n$/g, "") : text;
}

/** The value with the matchers of `properties` in the places that they stand for. */
export function merged(value: unknown, properties: unknown): unknown {
  const isPlain = (each: unknown): each is Record<string, unknown> =>
    typeof each === "object" && each !== null && !("$$typeof" in each);
  if (!isPlain(value) || !isPlain(properties)) return properties;
  const copy = Array.isArray(value) ? [...value] : { ...value };
  for (const key of Object.keys(properties)) Reflect.set(copy, key, merged(value[key], properties[key]));
  return copy;
}
