import { math } from '../kernel/formula.ts';
import { min, select, ZERO, type Scalar } from '../kernel/scalar.ts';
import { TANGENT } from '../problem/operations.ts';
import type { MaterialKey, MaterialSpec, Variables } from '../problem/types.ts';
import type { MaterialPoint, Profile, Traits } from './material.ts';
import { hosted, NOT_NEGATIVE, ORIGIN, Property, type Range, refusal, show } from './property.ts';

const key = (description: string, required = false): MaterialKey => ({
  kind: 'number',
  usesPlasticStrain: true,
  description,
  required,
});

export const STRENGTH_KEYS = {
  cohesion: key('Shear strength at zero normal stress. It may use the plastic strain ep.', true),
  friction: key('The angle of friction in degrees, from 0 to below 90. It may use ep.', true),
  dilation: key('The angle of dilation in degrees, from 0 (default) up to friction. It may use ep.'),
  tension: key('Tensile strength. Without it, only the apex of the yield surface limits tension.'),
};

const ANGLE: Range = {
  accepts: (value) => value >= 0 && value < 90,
  wanted: 'at least 0 and below 90 degrees',
  remedy: 'Give an angle in degrees; the friction of most soils lies between 20 and 45.',
};
/** Hardening stops here, short of a cone that is a half-space. */
const STEEPEST = 89.9;

const tangentOf = (degrees: number): number => Math.tan((degrees * Math.PI) / 180);

/** The strength of a soil at one site, plastic strain and strength reduction. */
export interface Strength {
  cohesion: Scalar;
  sinFriction: Scalar;
  cosFriction: Scalar;
  sinDilation: Scalar;
  /** The mean stress at the apex, and the cut-off. Either may be infinite. */
  apex: Scalar;
  tension: Scalar;
}

export class SoilStrength {
  /** Whether any of it depends on plastic strain. */
  readonly evolves: boolean;
  readonly traits: Pick<Traits, 'frictional' | 'dilatant' | 'granular' | 'isUnsymmetric'>;
  private readonly given: Record<keyof typeof STRENGTH_KEYS, Property>;
  private readonly tangents: Record<'friction' | 'dilation', Profile>;

  constructor(private readonly spec: MaterialSpec) {
    this.given = {
      cohesion: new Property(spec, 'cohesion', NOT_NEGATIVE),
      friction: new Property(spec, 'friction', ANGLE),
      dilation: new Property(spec, 'dilation', ANGLE, 0),
      tension: new Property(spec, 'tension', NOT_NEGATIVE, Infinity),
    };
    const { friction, dilation } = this.given;
    const varies = friction.varies || dilation.varies;
    const granular = friction.uniform !== 0 || friction.evolves;
    this.evolves = Object.values(this.given).some((property) => property.evolves);
    this.traits = {
      granular,
      frictional: granular || spec.numbers.has('tension'),
      dilatant: dilation.uniform !== 0 || dilation.evolves,
      // Only flow that is normal to a fixed yield surface everywhere makes the tangent symmetric.
      isUnsymmetric: (reduction, davis) =>
        this.evolves || !(davis || tangentOf(dilation.uniform) >= tangentOf(friction.uniform) / Math.max(1, reduction)),
    };
    this.tangents = {
      friction: { varies: friction.varies, at: (at) => tangentOf(friction.at(at)) },
      dilation: { varies, at: (at) => tangentOf(this.dilationAt(at)) },
    };
    if (!varies) this.dilationAt(ORIGIN);
  }

  on(point: MaterialPoint, plasticStrain: Scalar): Strength {
    const { given } = this;
    const tan = (angle: 'friction' | 'dilation', most: number): Scalar => {
      const first = point.read(this.tangents[angle]);
      if (!given[angle].evolves) return first;
      return hosted(TANGENT, [min(given[angle].on(point, plasticStrain), most).times(Math.PI / 180)]);
    };
    const { reduction, davis } = point;
    const cos = (tangent: Scalar): Scalar => math`1 / sqrt(1 + ${tangent}^2)`;
    const tanPhi = tan('friction', STEEPEST).over(reduction);
    // Soil that is made stronger dilates more in proportion, so that associated flow stays so.
    const tanPsi = this.traits.dilatant ? min(tan('dilation', 90).over(min(reduction, 1)), tanPhi) : ZERO;
    // cos ψ cos φ / (1 − sin ψ sin φ)
    const share = select(davis, math`1 / (1 / (${cos(tanPsi)} * ${cos(tanPhi)}) - ${tanPsi} * ${tanPhi})`, 1);
    const tanFriction = tanPhi.times(share);
    const tanDilation = this.traits.granular ? select(davis, tanFriction, tanPsi) : tanPsi;
    const [cosFriction, cosDilation] = [tanFriction, tanDilation].map(cos);
    const cohesion = given.cohesion.on(point, plasticStrain).over(reduction).times(share);
    const apex = select(tanFriction.above(0), cohesion.over(tanFriction), Infinity);
    const cutOff = given.tension.on(point, plasticStrain);
    return {
      cohesion,
      cosFriction,
      sinFriction: tanFriction.times(cosFriction),
      sinDilation: tanDilation.times(cosDilation),
      apex,
      tension: select(cutOff.below(apex), cutOff, Infinity),
    };
  }

  private dilationAt(variables: Variables): number {
    const { friction, dilation } = this.given;
    const limit = friction.at(variables);
    const angle = dilation.at(variables);
    if (angle <= limit) return angle;
    const reason = `dilation (${show(angle)}) is above friction (${show(limit)})`;
    const remedy = 'Give a dilation no larger than friction; for sand, friction less 30 degrees is usual.';
    throw refusal(this.spec, 'dilation', reason, remedy, friction.varies || dilation.varies ? variables : undefined);
  }
}
