/** Tries the address of `--inspect` before a worker does, since a worker could only die of a bad one. */

import { createServer } from "node:net";
import { codeOf, messageOf, UsageError } from "../../base/errors.ts";

export function checkAddress({ host, port }: { host: string; port: number }): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const server = createServer().on("error", (error) => {
      const why = codeOf(error) === "EADDRINUSE" ? "it is in use" : messageOf(error);
      reject(
        new UsageError(`Cannot listen for a debugger on ${host}:${port}: ${why}; name another, as in --inspect=9230`),
      );
    });
    server.listen({ host, port }, () => server.close(resolve));
  });
}
