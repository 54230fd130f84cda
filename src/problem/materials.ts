import type { Entry, Value } from './entry.ts';
import { newVariables } from './expression.ts';
import type { MaterialInput, Vocabulary } from './schema.ts';
import type { Expression, MaterialSpec } from './types.ts';

/** A property that may vary with position, and is refused wherever it leaves its range. */
export function bounded(entry: Entry<Value | undefined>, holds: (value: number) => boolean, range: string): Expression {
  const expression = entry.expression(entry.coordinates());
  const at: Expression['at'] = (variables) => {
    const value = expression.at(variables);
    if (holds(value)) return value;
    const where = [...expression.uses].map((name) => `${name} = ${variables[name]}`).join(', ');
    return entry.fail(`${value} is out of range${where && ` at ${where}`}`, `Give a number ${range}.`);
  };
  if (expression.uses.size === 0) at(newVariables());
  return { ...expression, at };
}

export const notNegative = (entry: Entry<Value | undefined>): Expression =>
  bounded(entry, (value) => value >= 0, 'from zero up');
export const optional = (entry: Entry<Value | undefined>): Expression | undefined =>
  entry.given ? notNegative(entry) : undefined;

export function readMaterial(
  name: string,
  entry: Entry<MaterialInput>,
  { materials, physics }: Vocabulary,
): MaterialSpec {
  const model = entry.get('model').value;
  const numbers = new Map<string, Expression>();
  const choices = new Map<string, string>();
  const lists = new Map<string, Expression[][]>();
  const itemsOf = (list: Entry<unknown>): Entry<Value>[] => (list as Entry<Value[]>).items();
  const byPosition = (item: Entry<Value>): Expression => item.expression(entry.coordinates());
  for (const [key, kind] of Object.entries(materials[model].keys)) {
    const value = entry.get(key) as Entry<Value | undefined>;
    if (!value.given) continue;
    if (kind.kind === 'choice') choices.set(key, String(value.value));
    else if (kind.kind === 'number')
      numbers.set(key, value.expression([...entry.coordinates(), ...(kind.usesPlasticStrain ? ['ep' as const] : [])]));
    else
      lists.set(
        key,
        itemsOf(value).map((item) => (kind.kind === 'list' ? [item] : itemsOf(item)).map(byPosition)),
      );
  }
  const spec = { ...entry.located(), name, model, numbers, choices, lists, density: optional(entry.get('density')) };
  for (const each of physics) each.readMaterial?.(entry, spec);
  return spec;
}
