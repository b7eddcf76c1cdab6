import { assert, mark, raises } from "runner";
import { parseExpression } from "../../src/filters/expression.ts";

const TRUE_WORDS = ["a", "b", "two words", "x[1 (2)]", "007"];

export const test_holds = mark.parametrize([
  { text: "a and not c", want: true },
  { text: "a or c and d", want: true },
  { text: "(a or c) and d", want: false },
  { text: "not not a", want: true },
  { text: "not a or b", want: true },
  { text: "-a", want: false },
  { text: "b and -c", want: true },
  { text: '"two words" and x[1 (2)] and 007', want: true },
  { text: " ", want: true },
])(({ text, want }) => assert(parseExpression(text, "-k")((word) => TRUE_WORDS.includes(word)) === want));

export const test_refuses = mark.parametrize([
  { text: "a and", fault: "found the end where a word should be" },
  { text: "(a", fault: 'where ")" should be' },
  { text: "a b", fault: 'found "b" where "and" or "or" should be' },
  { text: "or a", fault: 'found "or"' },
])(({ text, fault }) => assert(raises(Error, () => parseExpression(text, "-k")).message.includes(fault)));
