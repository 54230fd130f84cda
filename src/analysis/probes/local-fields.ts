import { stressPart } from '../../physics/solid/fields.ts';
import type { Body } from '../../spaces/body.ts';
import { recoverPlasticStrain, recoverStress, type Recovery } from '../recovery/recovery.ts';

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
