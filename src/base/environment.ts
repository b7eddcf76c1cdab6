/** Carries changes of the environment from one thread or process to another. */

type Changes = Record<string, string | null>;

/** Remembers the environment. The result tells what has changed since. */
export function watchEnvironment(): () => Changes {
  const before = { ...process.env };
  return () => {
    const changes: Changes = {};
    for (const name of Object.keys({ ...before, ...process.env })) {
      if (before[name] !== process.env[name]) changes[name] = process.env[name] ?? null;
    }
    return changes;
  };
}

export function changeEnvironment(changes: Changes): void {
  for (const [name, value] of Object.entries(changes)) {
    if (value === null) delete process.env[name];
    else process.env[name] = value;
  }
}
