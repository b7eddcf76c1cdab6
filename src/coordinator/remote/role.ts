/** How a process knows that it was started as an agent. Every start loads this, so it imports nothing. */

/** The last argument of an agent. */
export const AGENT_FLAG = "--internal-agent";

/** For a command that loses the flag, as `sh -c 'cd there && runner'` does. It counts only without arguments. */
export const AGENT_VARIABLE = "RUNNER_INTERNAL_AGENT";

export function isAgent(args: readonly string[]): boolean {
  return args.length === 0 ? process.env[AGENT_VARIABLE] !== undefined : args.at(-1) === AGENT_FLAG;
}
