/** The names of the system's special files. */

export const NULL_DEVICE: string = process.platform === "win32" ? "\\\\.\\nul" : "/dev/null";

/** Takes a descriptor or a path. */
export function isStandardInput(target: unknown): boolean {
  return target === 0 || target === "/dev/stdin" || target === "/dev/fd/0";
}
