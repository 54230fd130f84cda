import type { Setting } from '../../model/condition.ts';
import { newVariables } from '../../problem/expression.ts';
import type { Body } from '../../spaces/body.ts';
import { bodyBeyond } from '../../spaces/region.ts';
import { INITIAL } from '../../spaces/surface.ts';
import { holdsWater } from './porosity.ts';

/** By default, a body seals ground that conducts this many times as well. */
const TIGHT = 100;

/** A facet at which ground with pore water is joined to a body without. */
export interface Border {
  facet: number;
  other: Body;
  seals: boolean;
}

export function bordersOf(ground: Body, { bodies, joined }: Pick<Setting, 'bodies' | 'joined'>): Border[] {
  const { surface, space } = ground;
  const others = bodies.filter((other) => !holdsWater(other) && joined(ground, other));
  const borders: Border[] = [];
  for (let facet = 0; facet < surface.count && others.length > 0; facet++) {
    const other = bodyBeyond(surface, facet, others);
    if (!other) continue;
    const [x, y, z] = surface.centre(facet, INITIAL);
    const [own, beyond] = [ground, other].map(({ substance }) => {
      const alongAxes = substance.spec.conductivity?.slice(0, space.frame.dimension);
      return Math.max(...(alongAxes?.map((value) => value.at({ ...newVariables(), x, y, z })) ?? [Infinity]));
    });
    borders.push({ facet, other, seals: other.spec.impermeable ?? TIGHT * beyond < own });
  }
  return borders;
}
