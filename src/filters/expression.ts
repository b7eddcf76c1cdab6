/** The expressions of `-k` and `-m`: words joined by `and`, `or`, `not` and brackets. */

import { UsageError } from "../base/errors.ts";

/** Tells whether the expression holds, given which of its words do. */
type Expression = (holds: (word: string) => boolean) => boolean;

const KEYWORDS = ["and", "or", "not", "(", ")"];

/** A word may be quoted, to hold spaces or brackets. `-word` is `not word`. An empty text always holds. */
export function parseExpression(text: string, flag: string): Expression {
  const tokens = text.match(/-?"[^"]*"|-?'[^']*'|[()]|(?:\[[^\]]*\]|[^\s()])+/g) ?? [];
  let at = 0;

  function refuse(wanted: string, advice = ""): never {
    const found = at < tokens.length ? `"${tokens[at]}"` : "the end";
    throw new UsageError(`Cannot read ${flag} "${text}": found ${found} where ${wanted} should be${advice}`);
  }

  function accept(token: string): boolean {
    if (tokens[at] !== token) return false;
    at++;
    return true;
  }

  function either(): Expression {
    const parts = [both()];
    while (accept("or")) parts.push(both());
    return (holds) => parts.some((part) => part(holds));
  }

  function both(): Expression {
    const parts = [single()];
    while (accept("and")) parts.push(single());
    return (holds) => parts.every((part) => part(holds));
  }

  function single(): Expression {
    if (accept("not")) return negate(single());
    if (accept("(")) {
      const inner = either();
      return accept(")") ? inner : refuse('")"');
    }
    if (at === tokens.length || KEYWORDS.includes(tokens[at])) refuse("a word");
    const [, minus, , word] = /^(-?)(["']?)(.+)\2$/s.exec(tokens[at++])!;
    const test: Expression = (holds) => holds(word);
    return minus ? negate(test) : test;
  }

  if (tokens.length === 0) return () => true;
  const expression = either();
  return at === tokens.length ? expression : refuse('"and" or "or"', "; put a phrase in quotes of its own");
}

function negate(expression: Expression): Expression {
  return (holds) => !expression(holds);
}
