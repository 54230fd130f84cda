import { math } from '../../kernel/formula.ts';
import { min, select, type Scalar } from '../../kernel/scalar.ts';
import { ELASTIC_KEYS } from '../elasticity.ts';
import type { MaterialModel } from '../material.ts';
import { YIELD_TOLERANCE } from '../plasticity.ts';
import { deviatorOf, distortionOf, meanOf, sizeOf } from '../principal.ts';
import { choiceOf } from '../property.ts';
import { soil, type YieldSurface } from '../soil.ts';
import { STRENGTH_KEYS } from '../strength.ts';

/** From sin φ, the factor k of the cone q = k (c cos φ − p sin φ), with q the von Mises and p the mean stress. */
type Fit = (sine: Scalar) => Scalar;

const FITS: Record<string, Fit> = {
  outer: (sine) => math`6 / (3 - ${sine})`,
  inner: (sine) => math`6 / (3 + ${sine})`,
  'plane-strain': (sine) => math`3 / sqrt(3 + ${sine}^2)`,
};

function cone(fit: Fit): YieldSurface {
  return (trial, { cohesion, sinFriction, cosFriction, sinDilation, apex, tension }, { shear: G, bulk: K }, strain) => {
    const [p, q] = [meanOf(trial), math`3 * ${G} * ${distortionOf(strain)}`];
    const [friction, dilatancy] = [sinFriction, sinDilation].map((sine) => fit(sine).times(sine));
    const limit = (mean: Scalar): Scalar =>
      math`${fit(sinFriction)} * ${cohesion} * ${cosFriction} - ${friction} * ${mean}`;
    const tolerance = sizeOf(trial).times(YIELD_TOLERANCE);
    const yields = q.minus(limit(p)).above(tolerance).or(p.minus(tolerance).above(tension));

    const flow = math`max(0, ${q} - ${limit(p)}) / (3 * ${G} + ${K} * ${friction} * ${dilatancy})`;
    const onCone = math`${p} - ${K} * ${dilatancy} * ${flow}`;
    const parts = onCone.above(tension);
    const atApex = parts.not().and(onCone.below(apex).not());
    const mean = select(atApex, apex, min(onCone, tension));
    const kept = select(atApex, 0, select(q.above(limit(mean)), limit(mean).over(q), 1));
    const stress = deviatorOf(strain).map((e, a) =>
      select(yields, math`${mean} + ${kept} * 2 * ${G} * ${e}`, trial[a]),
    );
    return { stress, yields, cornered: parts.or(math`${kept} == 0`) };
  };
}

export const druckerPrager: MaterialModel = {
  description: 'A smooth cone fitted to Mohr-Coulomb. Its tension cut-off limits the mean stress.',
  keys: {
    ...ELASTIC_KEYS,
    ...STRENGTH_KEYS,
    fit: {
      kind: 'choice',
      choices: Object.keys(FITS),
      description:
        'Where it matches Mohr-Coulomb: outer (triaxial compression), inner (extension) or plane-strain (default).',
    },
  },
  create: (spec, strain) => soil(spec, strain, cone(choiceOf(spec, 'fit', FITS, 'plane-strain'))),
};
