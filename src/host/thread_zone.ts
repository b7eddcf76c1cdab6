/** The `TZ` of a thread that has an environment of its own, which the host does not see. */

export const threadZone: {
  value: string | undefined;
  /** Called after the thread has changed the variable, before its code goes on. */
  onChange(): void;
  /** Whether the variable was set, since the last call, in a way that cannot be watched and so had no effect. */
  wasChangeMissed(): boolean;
} = { value: undefined, onChange() {}, wasChangeMissed: () => false };

/** The hosts call it for each variable that such a thread sets or removes. */
export function noteVariable(name: PropertyKey, value: string | undefined): void {
  if (name !== "TZ" || value === threadZone.value) return;
  threadZone.value = value;
  threadZone.onChange();
}
