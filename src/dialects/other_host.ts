/** Says so when a test fails for want of the other host's API. */

const HOW = { Deno: "run it with the runner's Deno build", Bun: "run it with the runner's Bun build" };

/** Gives the error back, with a fuller message if it is about the missing global `Deno` or `Bun`. */
export function explainOtherHost(thrown: unknown): unknown {
  if (!(thrown instanceof ReferenceError)) return thrown;
  const name = /^(?:Can't find variable: )?(Deno|Bun)(?: is not defined)?$/.exec(thrown.message)?.[1];
  if (name === "Deno" || name === "Bun") {
    const here = name === "Deno" ? "Bun" : "Deno";
    thrown.message = `${name} is not defined: this code needs an API of ${name}, and the host is ${here}; ${HOW[name]}`;
  }
  return thrown;
}
