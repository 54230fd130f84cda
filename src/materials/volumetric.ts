import { math } from '../kernel/formula.ts';
import type { Scalar } from '../kernel/scalar.ts';
import type { MaterialKey, MaterialSpec } from '../problem/types.ts';
import { choiceOf } from './property.ts';

const ENERGIES: Record<string, (J: Scalar, K: Scalar) => Scalar> = {
  quadratic: (J, K) => math`${K} / 2 * (${J} - 1)^2`,
  'simo-taylor': (J, K) => math`${K} / 4 * (${J}^2 - 1 - 2 * log(${J}))`,
};

export const VOLUMETRIC_KEY: MaterialKey = {
  kind: 'choice',
  choices: Object.keys(ENERGIES),
  description:
    'The energy of a change of volume: quadratic, K/2 (J-1)^2 (default), or simo-taylor, K/4 (J^2-1-2 ln J).',
};

export const volumetricEnergy = (spec: MaterialSpec): (typeof ENERGIES)[string] =>
  choiceOf(spec, 'volumetric', ENERGIES, 'quadratic');
