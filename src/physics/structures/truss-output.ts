import { InputError } from '../../errors.ts';
import type { Point } from '../../geometry/types.ts';
import { distance, fractionAlong, segmentDistance } from '../../geometry/vector.ts';
import type { ProbeReader } from '../../model/physics.ts';
import type { ProbeSpec, Problem } from '../../problem/types.ts';
import type { BodyFrame, FieldData } from '../../results/types.ts';
import type { Body } from '../../spaces/body.ts';

/** A probe lies on a truss if it is within this share of its length, as coordinates typed for a sloping one are. */
const ON_LINE = 1e-3;

/** A truss as it is now, from the first node that a body holds to the last. The vectors are those of all its nodes. */
export interface TrussView {
  body: Body;
  first: number;
  last: number;
  displacement: Float64Array;
  datum: Float64Array;
  velocity: Float64Array;
}

export function trussProbe(
  spec: ProbeSpec & { at: Point },
  nodes: readonly Point[],
  read: (body: Body, site: number) => number,
  look: () => TrussView | undefined,
): ProbeReader {
  const { at, field } = spec;
  const [from, to] = [nodes[0], nodes[nodes.length - 1]];
  const near = ON_LINE * distance(from, to);
  if (segmentDistance(from, to, at) > near)
    throw new InputError(
      `the probe "${spec.name}" lies outside "${spec.body}"`,
      'Give a point on its line.',
      spec.placeOf('at'),
    );
  const distances = nodes.slice(1).map((node, site) => segmentDistance(nodes[site], node, at));
  const [name, part] = field.split('.');
  const axis = 'xyz'.indexOf(part);
  return () => {
    const view = look();
    if (!view) return undefined;
    let site = view.first;
    for (let other = site; other < view.last; other++) if (distances[other] < distances[site]) site = other;
    if (distances[site] > near) return undefined;
    const share = fractionAlong(nodes[site], nodes[site + 1], at);
    const between = (values: Float64Array): number =>
      (1 - share) * values[3 * site + axis] + share * values[3 * site + 3 + axis];
    if (name === 'displacement') return between(view.displacement) - between(view.datum);
    if (name === 'position') return at[axis] + between(view.displacement);
    return name === 'velocity' ? between(view.velocity) : read(view.body, site);
  };
}

export function trussFrame(view: TrussView, nodes: readonly Point[], { stages }: Problem): BodyFrame {
  const { body, first, last } = view;
  const count = last - first;
  const own = (values: Float64Array): Float64Array => values.slice(3 * first, 3 * last + 3);
  const atNodes = (values: Float64Array, components: 1 | 6): FieldData => ({
    components,
    values: new Float64Array(components * (count + 1)).map((_, i) => {
      const node = first + Math.floor(i / components);
      const [before, after] = [Math.max(first, node - 1), Math.min(last - 1, node)];
      return (values[components * before + (i % components)] + values[components * after + (i % components)]) / 2;
    }),
  });
  const fields = new Map<string, FieldData>([
    ['displacement', { components: 3, values: own(view.displacement.map((move, i) => move - view.datum[i])) }],
    ['stress', atNodes(body.sites.stress, 6)],
    ['plastic-strain', atNodes(body.sites.plasticStrain, 1)],
  ]);
  if (!body.substance.law.plastic) fields.delete('plastic-strain');
  if (stages.some(({ regime }) => regime.inertia))
    fields.set('velocity', { components: 3, values: own(view.velocity) });
  return {
    name: body.spec.name,
    positions: own(Float64Array.from(nodes.flat(), (x, i) => x + view.displacement[i])),
    fields,
    cells: {
      types: new Array<'line2'>(count).fill('line2'),
      start: Int32Array.from({ length: count + 1 }, (_, segment) => 2 * segment),
      connectivity: Int32Array.from({ length: 2 * count }, (_, i) => Math.ceil(i / 2)),
    },
  };
}
