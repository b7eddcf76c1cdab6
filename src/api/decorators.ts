/** Tells the calls of standard and legacy decorators on class members from plain calls. */

interface DecoratorCall {
  /** The method. Nothing for a field. */
  value: unknown;
  /** Puts `change(member)` in the member's place. The decorator must return what this gives. */
  replace(change: (member: unknown) => unknown): unknown;
}

export function readDecoratorCall(args: unknown[]): DecoratorCall | undefined {
  const [first, second, third] = args;
  const context = second as Partial<DecoratorContext> | null | undefined;
  if (args.length === 2 && typeof context?.kind === "string" && "name" in context) {
    return { value: first, replace: (change) => context.kind === "field" ? change : change(first) };
  }
  const isLegacy = args.length === 3 && typeof second === "string" &&
    (typeof first === "function" || (Object(first) === first && Object.hasOwn(first as object, "constructor")));
  if (!isLegacy) return undefined;
  const descriptor = third as PropertyDescriptor | undefined;
  return {
    value: descriptor?.value,
    replace(change) {
      if (descriptor) return { ...descriptor, value: change(descriptor.value) };
      throw new TypeError(`Cannot decorate "${second}": a legacy decorator cannot reach a field; make it a method`);
    },
  };
}

export function isClass(value: unknown): value is new () => object {
  return typeof value === "function" && Object.getOwnPropertyDescriptor(value, "prototype")?.writable === false;
}
