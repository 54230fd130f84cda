const kernels = new WeakMap<object, Map<string, unknown>>();

/** The entry of a map, which is made the first time that it is asked for. */
export function once<K, V>(map: Pick<Map<K, V>, 'get'> & { set(key: K, value: V): unknown }, key: K, make: () => V): V {
  const known = map.get(key);
  if (known !== undefined) return known;
  const value = make();
  map.set(key, value);
  return value;
}

/** Terms are made anew for each step. Their kernels last as long as what they were traced for. */
export function traced<T>(owner: object, name: string, make: () => T): T {
  const own = once(kernels, owner, () => new Map<string, unknown>());
  return once(own, name, make) as T;
}
