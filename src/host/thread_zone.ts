/** The `TZ` of a thread that has an environment of its own, which the host does not see. */

export const threadZone: {
  value: string | undefined;
  /** Called after the thread has changed the variable, before its code goes on. */
  onChange(): void;
} = { value: undefined, onChange() {} };

/** The hosts call it for each variable that such a thread sets or removes. */
export function noteVariable(name: PropertyKey, value: string | undefined): void {
  if (name !== "TZ" || value === threadZone.value) return;
  threadZone.value = value;
  threadZone.onChange();
}
