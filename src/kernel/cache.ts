const kernels = new WeakMap<object, Map<string, unknown>>();

/** Terms are made anew for each step. Their kernels last as long as what they were traced for. */
export function traced<T>(owner: object, name: string, make: () => T): T {
  const own = kernels.get(owner) ?? kernels.set(owner, new Map()).get(owner)!;
  return (own.get(name) ?? own.set(name, make()).get(name)) as T;
}
