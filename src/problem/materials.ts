import type { Entry, Value } from './entry.ts';
import { newVariables } from './expression.ts';
import type { MaterialInput, MaterialKeys, WaterInput } from './schema.ts';
import type { Expression, MaterialSpec, WaterSpec } from './types.ts';

/** A property that may vary with position, and is refused wherever it leaves its range. */
function bounded(entry: Entry<Value | undefined>, holds: (value: number) => boolean, range: string): Expression {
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

const notNegative = (entry: Entry<Value | undefined>): Expression =>
  bounded(entry, (value) => value >= 0, 'from zero up');
const fraction = (entry: Entry<Value | undefined>): Expression =>
  bounded(entry, (value) => value > 0 && value < 1, 'above 0 and below 1: a porosity is a fraction');

export function readMaterial(name: string, entry: Entry<MaterialInput>, models: MaterialKeys): MaterialSpec {
  const model = entry.get('model').value;
  const numbers = new Map<string, Expression>();
  const choices = new Map<string, string>();
  const lists = new Map<string, Expression[][]>();
  const itemsOf = (list: Entry<unknown>): Entry<Value>[] => (list as Entry<Value[]>).items();
  const byPosition = (item: Entry<Value>): Expression => item.expression(entry.coordinates());
  for (const [key, kind] of Object.entries(models[model].keys)) {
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
  const optional = (key: 'density' | 'dry-density' | 'K0' | 'porosity', read = notNegative): Expression | undefined =>
    entry.get(key).given ? read(entry.get(key)) : undefined;
  const porosity = optional('porosity', fraction);
  if (porosity) numbers.set('porosity', porosity);
  const conductivity = entry.get('conductivity');
  const kozenyCarman = entry.get('kozeny-carman').value ?? false;
  if (kozenyCarman && !(porosity && conductivity.given)) {
    entry.get('kozeny-carman').fail('it needs a porosity and a conductivity', 'Add both to the material.');
  }
  if (!entry.get('density').given)
    entry.forbid(['dry-density'], 'needs "density" beside it', 'Add the saturated "density".');
  return {
    ...entry.located(),
    name,
    model,
    numbers,
    choices,
    lists,
    density: optional('density'),
    dryDensity: optional('dry-density'),
    K0: optional('K0'),
    porosity,
    conductivity: conductivity.given ? conductivity.eachAxis(notNegative) : undefined,
    kozenyCarman,
  };
}

export function readWater(entry: Entry<WaterInput | undefined>): WaterSpec {
  return {
    ...entry.located(),
    density: entry.get('density').given ? entry.get('density').positive() : undefined,
    unitWeight: entry.get('unit-weight').positive(),
    bulk: entry.get('K').positive(Infinity),
    table: entry.get('table').given ? entry.get('table').number() : undefined,
  };
}

/** Refuses a material that cannot hold pore water. `user` is the key that asks it to. */
export function checkPorous(material: MaterialSpec, user: Entry<unknown>): void {
  const missing = (['porosity', 'conductivity'] as const).find((key) => !material[key]);
  if (!missing) return;
  user.fail(`a u-pw body needs a ${missing}, and the material "${material.name}" has none`, `Add "${missing}" to it.`);
}
