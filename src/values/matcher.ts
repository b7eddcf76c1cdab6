/** Values that decide for themselves what equals them: `approx(1)`, and `expect.any(Number)` of Jest and Vitest. */

import { isObject } from "./parts.ts";

export const MATCHER: symbol = Symbol.for("jest.asymmetricMatcher");

export interface Matcher {
  $$typeof: symbol;
  asymmetricMatch(other: unknown): boolean;
  toAsymmetricMatcher?(): string;
}

export function isMatcher(value: unknown): value is Matcher {
  try {
    return isObject(value) && "$$typeof" in value && value.$$typeof === MATCHER;
  } catch {
    return false;
  }
}
