/** What the older decorators need when they run, under the names that Oxc's output calls. */

type Decorator = (target: object, key?: PropertyKey, more?: unknown) => unknown;

/** `descriptor` is null for a method or an accessor, and undefined for a field. Without a key, a class is decorated. */
function decorate(decorators: (Decorator | undefined)[], target: object, key?: PropertyKey, descriptor?: null) {
  if (key === undefined) return decorators.reduceRight((cls: object, decorator) => decorator?.(cls) || cls, target);
  let result: unknown = descriptor === null ? Object.getOwnPropertyDescriptor(target, key) : undefined;
  for (const decorator of decorators.toReversed()) result = decorator?.(target, key, result) || result;
  if (result) Object.defineProperty(target, key, result);
  return result;
}

/** A type that is named by an import is known only now. One whose value is an object is an enum. */
function runTimeType(type: unknown): unknown {
  if (Array.isArray(type)) return type.map(runTimeType);
  if (typeof type !== "object" || type === null) return type;
  const values = Object.values(type);
  if (values.some((value) => typeof value === "number")) return Number;
  return values.every((value) => typeof value === "string") ? String : Object;
}

export const DECORATOR_HELPERS = {
  decorate,
  decorateParam: (index: number, decorator: Decorator): Decorator => (target, key) =>
    void decorator(target, key, index),
  /** It does nothing unless a package such as reflect-metadata has been loaded. */
  decorateMetadata: (key: string, type: unknown): Decorator | undefined =>
    Reflect.get(Reflect, "metadata")?.(key, runTimeType(type)),
};
