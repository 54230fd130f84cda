import { math } from '../../kernel/formula.ts';
import { root } from '../../kernel/loops.ts';
import { abs, max, provided, select, sum, type Scalar } from '../../kernel/scalar.ts';
import type { MaterialSpec, Variables } from '../../problem/types.ts';
import { principalMaterial, type IsotropicPoint, type PrincipalLaw } from '../isotropic.ts';
import type { MaterialModel, Moduli } from '../material.ts';
import { YIELD_TOLERANCE } from '../plasticity.ts';
import { deviatorOf, deviatorSquared, distortionOf, hookeStrain, meanOf, type Principal } from '../principal.ts';
import { ORIGIN, POSITIVE, Property, type Range, refusal, show } from '../property.ts';

const SLOPE: Range = {
  accepts: (value) => value > 0 && value < 3,
  wanted: 'above 0 and below 3, which is a friction of 90 degrees',
  remedy: 'Use M = 6 sin(friction) / (3 - sin(friction)); most clays lie between 0.8 and 1.4.',
};
const DRAINED_POISSON: Range = {
  accepts: (value) => value > -1 && value < 0.5,
  wanted: 'above -1 and below 0.5 for cam-clay',
  remedy: 'Give the drained nu, such as 0.3. For undrained clay, use the formulation u-pw.',
};
const OVERCONSOLIDATION: Range = {
  accepts: (value) => value >= 1,
  wanted: 'at least 1',
  remedy: 'Use 1 for a normally consolidated clay.',
};

/** Moduli are those of at least this share of the initial pressure, so clay that is pulled apart keeps some. */
const LEAST_PRESSURE = 1e-4;

/** The slope of the critical state line, and d ln p and d ln pc over the elastic and the plastic compression. */
type Clay = Record<'M' | 'elasticRate' | 'plasticRate', Scalar>;

/** The pc of the ellipse q² = M² p (pc − p) through a stress. */
const ellipseThrough = (p: Scalar, qSquared: Scalar, M: Scalar): Scalar => math`${p} + ${qSquared} / (${M}^2 * ${p})`;

/** The slope of the critical state line when the tangent of its friction angle is divided by `reduction`. */
function reducedSlope(M: Scalar, reduction: Scalar): Scalar {
  const full = math`3 * ${M} / (6 + ${M})`;
  const sine = math`${full} / sqrt(${full}^2 + ${reduction}^2 * (1 - ${full}^2))`;
  return math`6 * ${sine} / (3 - ${sine})`;
}

/**
 * A backward-Euler step, with p and pc integrated exactly. Plastic compression moves them toward the critical state,
 * 2p = pc, and never past it. So the `share` of that way lies between 0 and 1 for a step of any size, on either side.
 * `kept` is q over the trial q.
 */
function flowOf(
  { M, elasticRate, plasticRate }: Clay,
  G: Scalar,
  trial: Scalar,
  start: Scalar,
  share: Scalar,
): Record<'p' | 'pc' | 'kept' | 'compaction', Scalar> {
  const rate = elasticRate.plus(plasticRate);
  const distance = math`log(2 * ${trial} / ${start})`;
  const compaction = math`${share} * ${distance} / ${rate}`;
  const pc = math`${start} * exp(${plasticRate} * ${compaction})`;
  // The flow rule gives the multiplier as share / weight, in a form that is smooth through the critical state.
  const left = math`(1 - ${share}) * ${distance}`;
  const growth = select(
    abs(left).below(1e-4),
    math`1 + ${left} / 2 + ${left}^2 / 6 + ${left}^3 / 24`,
    math`expm1(${left}) / ${left}`,
  );
  const weight = math`(1 - ${share}) * ${rate} * ${pc} * ${growth}`;
  const kept = math`${weight} / (${weight} + 6 * ${G} / ${M}^2 * ${share})`;
  return { p: math`${trial} * exp(-${elasticRate} * ${compaction})`, pc, kept, compaction };
}

/** Modified Cam-clay (Roscoe and Burland 1968). A step uses the shear modulus of the pressure at its start. */
function modifiedCamClay(spec: MaterialSpec): PrincipalLaw {
  const [M, nu] = [new Property(spec, 'M', SLOPE), new Property(spec, 'nu', DRAINED_POISSON)];
  const [lambda, kappa, e0] = ['lambda', 'kappa', 'e0'].map((key) => new Property(spec, key, POSITIVE));
  const byRatio = spec.numbers.has('OCR');
  if (spec.numbers.has('pc') === byRatio) {
    const remedy = 'Give the preconsolidation pressure pc, or OCR (1 if normally consolidated), but not both.';
    throw refusal(spec, 'OCR', 'cam-clay needs exactly one of pc and OCR', remedy);
  }
  const memory = byRatio ? new Property(spec, 'OCR', OVERCONSOLIDATION) : new Property(spec, 'pc', POSITIVE);
  const plasticIndex = {
    varies: lambda.varies || kappa.varies,
    at(at: Variables): number {
      if (kappa.at(at) < lambda.at(at)) return lambda.at(at) - kappa.at(at);
      const reason = `kappa (${show(kappa.at(at))}) is not below lambda (${show(lambda.at(at))})`;
      const remedy = 'Swelling is stiffer than first loading: kappa is usually a tenth to a third of lambda.';
      throw refusal(spec, 'kappa', reason, remedy, this.varies ? at : undefined);
    },
  };
  if (!plasticIndex.varies) plasticIndex.at(ORIGIN);

  const clayAt = ({ read, reduction }: IsotropicPoint): Clay => ({
    M: reducedSlope(read(M), reduction),
    elasticRate: math`(1 + ${read(e0)}) / ${read(kappa)}`,
    plasticRate: math`(1 + ${read(e0)}) / ${read(plasticIndex)}`,
  });
  const elasticityAt = (point: IsotropicPoint, stress: Principal): Moduli & { energy: Scalar } => {
    const [{ elasticRate }, p] = [clayAt(point), meanOf(stress).times(-1)];
    const bulk = elasticRate.times(max(p, point.initialMean.times(-LEAST_PRESSURE)));
    const shear = math`${bulk} * 3 * (1 - 2 * ${point.read(nu)}) / (2 * (1 + ${point.read(nu)}))`;
    return { shear, bulk, energy: math`${p} / ${elasticRate} + ${deviatorSquared(stress)} / (4 * ${shear})` };
  };
  return {
    incompressible: false,
    locks: true,
    plastic: true,
    frictional: true,
    state: { preconsolidation: 1, 'shear modulus': 1 },
    isUnsymmetric: () => true,
    refusal(at, mean) {
      const reason = `cam-clay has no stiffness without a compressive initial stress, and the mean stress is ${show(mean)}`;
      const remedy = 'Begin with a geostatic stage, or give the body an initial stress (compression is negative).';
      return refusal(spec, 'model', reason, remedy, at);
    },
    hold(point, stress) {
      const p = point.initialMean.times(-1);
      const through = ellipseThrough(p, deviatorSquared(stress).times(3 / 2), point.read(M));
      const pc = point.read(memory).times(byRatio ? through : 1);
      const elastic = elasticityAt(point, stress);
      return {
        ...elastic,
        energy: provided(p.above(0), elastic.energy),
        strain: hookeStrain(elastic, stress, point.initialMean),
        // Clay that already carries more than its pc is normally consolidated. It would else compact under no new load.
        state: { preconsolidation: [max(pc, through)], 'shear modulus': [elastic.shear] },
        yields: through.above(pc.times(1 + YIELD_TOLERANCE)),
      };
    },
    respond(point, strain) {
      const clay = clayAt(point);
      const [[start], [G]] = [point.history.preconsolidation, point.history['shear modulus']];
      const trial = math`-${point.initialMean} * exp(-${clay.elasticRate} * ${sum(strain)})`;
      const qSquared = math`6 * ${G}^2 * ${deviatorSquared(strain)}`;
      const excess = (share: Scalar): Scalar => {
        const { p, pc, kept } = flowOf(clay, G, trial, start, share);
        return math`log(${ellipseThrough(p, math`${kept}^2 * ${qSquared}`, clay.M)} / ${pc})`;
      };
      const yields = ellipseThrough(trial, qSquared, clay.M).above(start.times(1 + YIELD_TOLERANCE));
      const share = root((x) => ({ residual: excess(x), tolerance: 1e-14 }), { low: 0, high: 1, size: 1 });
      const { p, pc, kept, compaction } = flowOf(clay, G, trial, start, select(yields, share, 0));
      const deviator = deviatorOf(strain).map((e) => math`2 * ${G} * ${kept} * ${e}`);
      const stress = deviator.map((s) => s.minus(p));
      const elastic = elasticityAt(point, stress);
      const plasticStrain = math`(1 - ${kept}) * ${distortionOf(strain)}`;
      return {
        ...elastic,
        stress,
        // The strain that holds this stress at the next step's shear modulus.
        strain: deviator.map((s) => math`${meanOf(strain)} + ${compaction} / 3 + ${s} / (2 * ${elastic.shear})`),
        state: { preconsolidation: [pc], 'shear modulus': [elastic.shear] },
        plasticStrain,
        dissipation: math`${kept} * sqrt(${qSquared}) * ${plasticStrain} + ${p} * ${compaction}`,
        cornered: p.below(point.initialMean.times(-LEAST_PRESSURE)),
      };
    },
  };
}

export const camClay: MaterialModel = {
  description: 'Modified Cam-clay, for soft clay. It needs an initial stress.',
  keys: {
    M: { kind: 'number', required: true, description: 'The slope q/p of the critical state line.' },
    lambda: { kind: 'number', required: true, description: 'The slope of first loading, void ratio against ln p.' },
    kappa: { kind: 'number', required: true, description: 'The slope of swelling, void ratio against ln p.' },
    e0: { kind: 'number', required: true, description: 'The initial void ratio.' },
    nu: { kind: 'number', required: true, description: "The drained Poisson's ratio." },
    pc: { kind: 'number', description: 'The preconsolidation pressure. Give pc or OCR.' },
    OCR: { kind: 'number', description: 'pc over the pc of the ellipse through the initial stress.' },
  },
  create: (spec, strain) => principalMaterial(modifiedCamClay(spec), strain),
};
