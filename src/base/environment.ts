/** Carries changes of the environment from one thread or process to another. */

/** `null` removes a variable. */
export type EnvironmentChanges = Record<string, string | null>;

/** `before` is an earlier copy of `process.env`. */
export function changesSince(before: Record<string, string | undefined>): EnvironmentChanges {
  const changes: EnvironmentChanges = {};
  const current = { ...process.env };
  for (const name of Object.keys(current)) if (before[name] !== current[name]) changes[name] = current[name] ?? null;
  for (const name of Object.keys(before)) if (before[name] !== undefined && !(name in current)) changes[name] = null;
  return changes;
}

export function changeEnvironment(changes: EnvironmentChanges): void {
  for (const [name, value] of Object.entries(changes)) {
    if (value === null) delete process.env[name];
    else process.env[name] = value;
  }
}
