/** Prints values in the messages of matchers, in a time that does not depend on their size. */

import { chai } from "@vitest/expect";
import { formatValue } from "../../values/format.ts";

const MAX_VISITS = 2000;

/** Whether printing the whole of a value would take long. An object counts each time that it is met. */
export function isLarge(value: unknown): boolean {
  let visits = 0;
  function visit(value: unknown, around: unknown[]): boolean {
    if (typeof value === "string") visits += value.length / 100;
    if (++visits > MAX_VISITS || around.length > 100) return true;
    if (typeof value !== "object" || value === null || around.includes(value)) return false;
    const { length, byteLength, size } = value as Record<string, unknown>;
    if ([length, byteLength, size].some((count) => typeof count === "number" && count > MAX_VISITS)) return true;
    const members = value instanceof Map || value instanceof Set ? [...value] : [];
    const properties = Reflect.ownKeys(value).map((key) => Object.getOwnPropertyDescriptor(value, key)?.value);
    const inside = [...around, value];
    return [...members, ...properties].some((child) => visit(child, inside));
  }
  try {
    return visit(value, []);
  } catch {
    return true;
  }
}

/** As Chai prints it, in about 40 characters. */
export function show(value: unknown): string {
  try {
    return isLarge(value) ? formatValue(value, 40) : chai.util.objDisplay(value as object) as unknown as string;
  } catch {
    return formatValue(value, 40);
  }
}
