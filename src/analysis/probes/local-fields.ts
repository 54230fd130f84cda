import { stillPressure } from '../../physics/water/porosity.ts';
import type { WaterSpec } from '../../problem/types.ts';
import type { Body } from '../../spaces/body.ts';
import { recoverPlasticStrain, recoverStress, type Recovery } from '../recovery/recovery.ts';

const TENSOR_PARTS = ['xx', 'yy', 'zz', 'xy', 'yz', 'xz'];

/** A field's value at a site. */
export function localField(field: string, water: WaterSpec | undefined): (body: Body, site: number) => number {
  const [name, part] = field.split('.');
  const axis = 'xyz'.indexOf(part);
  const values: Record<string, (body: Body, site: number) => number> = {
    stress: ({ sites }, site) => stressPart(part, sites.stress, site, 0),
    'total-stress': ({ sites }, site) => stressPart(part, sites.stress, site, sites.porePressure[site]),
    displacement: ({ sites }, site) => sites.displacement[3 * site + axis] - sites.datum[3 * site + axis],
    position: ({ sites }, site) => sites.initial[3 * site + axis] + sites.displacement[3 * site + axis],
    velocity: ({ sites }, site) => sites.velocity[3 * site + axis],
    'pore-pressure': ({ sites }, site) => sites.porePressure[site],
    'excess-pore-pressure': (body, site) =>
      body.sites.porePressure[site] - stillPressure(body, water, body.position(site)[body.space.frame.dimension - 1]),
    'plastic-strain': ({ sites }, site) => sites.plasticStrain[site],
  };
  return values[name];
}

/** A field's values at the places of a recovery. Undefined unless it is one that only sites know. */
export function recoveredField(field: string): ((body: Body, recovery: Recovery) => Float64Array) | undefined {
  const [name, part] = field.split('.');
  if (name === 'plastic-strain') return recoverPlasticStrain;
  if (!name.endsWith('stress')) return undefined;
  return (body, recovery) => {
    const stress = recoverStress(body, recovery);
    const pressures =
      name === 'stress' ? new Float64Array(stress.length / 6) : recovery.apply(body.sites.porePressure, 1);
    return pressures.map((pressure, row) => stressPart(part, stress, row, pressure));
  };
}

function stressPart(part: string, stress: Float64Array, row: number, pressure: number): number {
  const component = (i: number): number => stress[6 * row + i] - (i < 3 ? pressure : 0);
  if (TENSOR_PARTS.includes(part)) return component(TENSOR_PARTS.indexOf(part));
  const [xx, yy, zz] = [component(0), component(1), component(2)];
  if (part === 'mean') return (xx + yy + zz) / 3;
  return Math.sqrt(
    ((xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2) / 2 +
      3 * (component(3) ** 2 + component(4) ** 2 + component(5) ** 2),
  );
}
