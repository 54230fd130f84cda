import { quote } from '../formats/text.ts';
import type { Dimension, Where } from '../geometry/types.ts';
import type { Entry } from './entry.ts';
import type { Formula } from './expression.ts';
import type { ConditionInput, GridInput, Vocabulary } from './schema.ts';
import { groupsOf } from './shapes.ts';
import { suggest } from './suggest.ts';
import type { BodySpec, ConditionSpec } from './types.ts';
import { readWhere } from './where.ts';

/** A point has none, and nor has an edge. */
function hasNormal({ ranges, locus }: Where, dimension: Dimension): boolean {
  const fixed = ranges.filter((range) => range && range[0] === range[1]).length;
  return fixed < 2 && !(dimension === 3 && locus?.kind === 'line');
}

export function readCondition(
  name: string,
  entry: Entry<ConditionInput>,
  bodies: BodySpec[],
  grid: Entry<GridInput | undefined>,
  { physics }: Vocabulary,
): ConditionSpec {
  const kind = (entry as Entry<Record<string, unknown>>).oneOf(
    physics.flatMap(({ keys }) => Object.keys(keys.condition ?? {})),
  );
  const body = entry.get('body').given ? entry.get('body').pick('body', bodies) : undefined;
  const reached = body ? [body] : bodies;
  const where = entry.get('where').given ? readWhere(entry.get('where'), grid) : undefined;
  if (where?.locus?.kind === 'group') {
    const groups = new Set(reached.flatMap((body) => groupsOf(body.shape)));
    if (!groups.has(where.locus.name)) {
      const remedy = suggest(
        where.locus.name,
        groups,
        'Groups are the named sets of a mesh and the named pieces of an outline.',
      );
      entry
        .get('where')
        .get('group')
        .fail(`there is no group ${quote(where.locus.name)}`, remedy);
    }
  }
  const position = body?.method === 'rigid' ? [] : entry.coordinates();
  const normal = where && kind !== 'force' && hasNormal(where, entry.context.dimension) ? entry.coordinates('n') : [];
  const owner = physics.find(({ keys }) => keys.condition?.[kind]);
  const quantity = owner?.readCondition?.(entry, [...position, 't', ...normal], reached);
  if (!quantity) throw new Error(`no physics reads "${kind}"`);
  return { ...entry.located(), name, quantity, where, body: body?.name, ramp: entry.get('ramp').value };
}

/** The expressions that give a condition its value. */
export function formulasOf({ quantity }: ConditionSpec): Formula[] {
  return Object.values(quantity)
    .flat()
    .filter((part): part is Formula => typeof part === 'object' && 'checkRecords' in part);
}
