// Fields of a request that may be of any shape, by the keys that lead to them.

export type Path = string[];

export function pathOf(pointer: string): Path {
  return pointer
    .split("/")
    .slice(1)
    .map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~"));
}

/** Undefined for a field that is absent or null. */
export function valueAt(request: unknown, path: Path): unknown {
  const step = (value: unknown, key: string): unknown =>
    typeof value === "object" && value !== null && Object.hasOwn(value, key) ? Object(value)[key] : undefined;
  return path.reduce(step, request) ?? undefined;
}

/** Anything but a list has no items. */
export function listAt(request: unknown, path: Path): unknown[] {
  const list = valueAt(request, path);
  return Array.isArray(list) ? list : [];
}

/** A copy with that field set, or with no value taken out. */
export function withValue<T>(request: T, [key, ...rest]: Path, value: unknown): T {
  const inner = valueAt(request, [key]);
  if (value === undefined && inner === undefined) return request;
  return { ...request, [key]: rest.length > 0 ? withValue(inner, rest, value) : value };
}
