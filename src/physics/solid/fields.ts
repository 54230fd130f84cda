import type { LocalField } from '../../model/physics.ts';
import { AXES } from '../../problem/entry.ts';
import type { Sites } from '../../spaces/sites.ts';

const TENSOR_PARTS = ['xx', 'yy', 'zz', 'xy', 'yz', 'xz'];

const vector = (name: string, value: (sites: Sites, at: number) => number): [string, LocalField][] =>
  AXES.map((axis, i) => [`${name}.${axis}`, ({ sites }, site) => value(sites, 3 * site + i)]);
const stress = (name: string, pressure: (sites: Sites, site: number) => number): [string, LocalField][] =>
  [...TENSOR_PARTS, 'mean', 'mises'].map((part) => [
    `${name}.${part}`,
    ({ sites }, site) => stressPart(part, sites.stress, site, pressure(sites, site)),
  ]);

export const FIELDS: Record<string, LocalField> = {
  ...Object.fromEntries([
    ...vector('displacement', ({ displacement, datum }, at) => displacement[at] - datum[at]),
    ...vector('position', ({ initial, displacement }, at) => initial[at] + displacement[at]),
    ...vector('velocity', ({ velocity }, at) => velocity[at]),
    ...stress('stress', () => 0),
    ...stress('total-stress', ({ porePressure }, site) => porePressure[site]),
  ]),
  'plastic-strain': ({ sites }, site) => sites.plasticStrain[site],
};

export function stressPart(part: string, stress: Float64Array, row: number, pressure: number): number {
  const component = (i: number): number => stress[6 * row + i] - (i < 3 ? pressure : 0);
  if (TENSOR_PARTS.includes(part)) return component(TENSOR_PARTS.indexOf(part));
  const [xx, yy, zz] = [component(0), component(1), component(2)];
  if (part === 'mean') return (xx + yy + zz) / 3;
  return Math.sqrt(
    ((xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2) / 2 +
      3 * (component(3) ** 2 + component(4) ** 2 + component(5) ** 2),
  );
}
