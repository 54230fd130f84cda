import { InputError } from '../../errors.ts';
import { norm, pointAt } from '../../geometry/vector.ts';
import { math } from '../../kernel/formula.ts';
import { traced } from '../../kernel/cache.ts';
import { Kernel, type Bound, type Inputs, type Outputs } from '../../kernel/kernel.ts';
import { weighRows } from '../../math/arrays.ts';
import { flows } from '../../problem/regime.ts';
import type { Body } from '../../spaces/body.ts';
import { GRADIENT, type Frame } from '../../spaces/frame.ts';
import { massMatrix, type NodalMatrix } from '../../spaces/nodal-matrix.ts';
import { interpolate } from '../../spaces/patches.ts';
import { Integral, slopeParts, valueParts } from '../../terms/integral.ts';
import { MatrixTerm } from '../../terms/matrix-term.ts';
import type { Assembly, Operand, Solution, Start, Step, Term } from '../../terms/term.ts';
import type { Field } from '../../terms/unknowns.ts';
import { conjugates, gradientOf, gradientParts, Kinematics } from '../solid/kinematics.ts';
import { conductivitiesOf, porosityOf, type WaterSpec } from './porosity.ts';

/** Times the lumped less the consistent storage of the skeleton. It leaves no overshoot in the shortest step. */
const STABILIZATION = 1.5;

/** The pore pressure of one space, and its nodal values at the start of the step. */
export interface PoreField {
  field: Field;
  before: Float64Array;
}

/** The time for which water flows in a step. A static stage is undrained, and a steady one drains even while no time passes. */
export function flowTime({ stage, kind, duration }: Step): number {
  if (kind !== 'step' || !flows(stage)) return 0;
  return stage.regime.flow === 'steady' ? stage.duration : duration;
}

/** Whether a step only creeps on from one whose water has flowed, so that just the change of pressure drives more. */
export function addsToFlow({ stage, from, to }: Step): boolean {
  return from === to && stage.regime.flow !== 'steady';
}

/**
 * Biot's coupling and Darcy's law, by backward Euler. The equation of the pore pressure is minus the volume of water
 * gained and lost, and the flow sees the geometry at the start of the step, so the tangent is symmetric.
 * At the gradient `still`, no more water flows.
 */
function biot({ strain, site, uniform }: Inputs, frame: Frame): Outputs {
  const { dilation, cofactor } = new Kinematics(frame.finite, gradientOf(frame, strain));
  const [p, ...gradient] = strain.slice(-1 - frame.dimension);
  const [V, mass] = [site('volumes'), site('mass')];
  const gain = math`${V} * (${dilation} + ${site('compressibilities')} * (${p} - ${site('before')}))`;
  const flow = gradient.map(
    (slope, i) =>
      math`-${V} * ${uniform('timeOverWeight')} * ${site('conductivities', i)} * (${slope} - ${site('still', i)})`,
  );
  return {
    stress: [...conjugates(frame, cofactor.times(math`-${V} * ${p}`)), math`-${uniform('stores')} * ${gain}`, ...flow],
    // The mixture loses the mass of the water that leaves it. Water is no denser than the soil, whatever its weight
    // implies while gravity is still rising.
    kept: {
      porePressure: p,
      mass: frame.finite ? math`${mass} + min(${site('density')}, ${mass} / ${V}) * ${gain}` : mass,
    },
  };
}

/** The pore water of one body. */
export class PoreWater implements Term {
  readonly couplings: (readonly Operand[])[];
  readonly nonlinear: boolean;
  unsymmetric = false;
  private readonly integral: Integral;
  private readonly volumes: Float64Array;
  private readonly conductivities: Float64Array;
  private readonly compressibilities: Float64Array;
  /** On the change of pressure, and on the pressure itself where cells are cut. */
  private readonly storage: MatrixTerm;
  private readonly ghostFlow: MatrixTerm;
  private bound?: Bound;
  private gravity?: Map<Body, Float64Array>;
  /** Whether the flow of the pressure before the step is already counted. */
  private adds = false;
  private time = 0;
  private stores = 1;

  constructor(
    private readonly body: Body,
    displacement: Field,
    private readonly pore: PoreField,
    private readonly water: WaterSpec,
  ) {
    const { patches, sites, space } = body;
    const { field } = pore;
    this.nonlinear = space.frame.finite;
    const volumes = (this.volumes = body.volumes());
    this.conductivities = conductivitiesOf(body);
    this.compressibilities = volumes.map((_, site) => porosityOf(body, site).present / water.bulk);
    const parts = gradientParts(space.frame);
    const ofPressure = [...valueParts(1, 1, parts.length), ...slopeParts(space.frame.dimension, 1, parts.length + 1)];
    this.integral = new Integral(
      [
        { field: displacement, patches },
        { field, patches },
      ],
      [...parts, ...ofPressure],
    );

    const compliances = volumes.map(
      (volume, site) => (STABILIZATION * volume) / (sites.bulk[site] + (4 / 3) * sites.shear[site]),
    );
    const ghost = space.ghost([body]);
    const ghostOf = (weight: (site: number) => number): NodalMatrix[] =>
      ghost
        ? [
            massMatrix(
              ghost.patches,
              ghost.volume.map((volume, site) => volume * weight(site)),
            ),
          ]
        : [];
    const least = this.conductivities.reduce(
      (found, value, i) => (i % 3 < space.frame.dimension ? Math.min(found, value) : found),
      Infinity,
    );
    this.storage = new MatrixTerm(field, [
      massMatrix(patches, compliances, 'lumped less consistent'),
      ...ghostOf((site) => 1 / (3 * (ghost?.shear[site] ?? 1))),
    ]);
    this.ghostFlow = new MatrixTerm(
      field,
      ghostOf((site) => least / water.unitWeight / (ghost?.size[site] ?? 1) ** 2),
    );
    this.couplings = [this.integral.operands, ...this.ghostFlow.couplings];
  }

  begin(step: Step, start: Start): void {
    const { before } = this.pore;
    this.gravity = start.gravity;
    this.time = flowTime(step);
    this.unsymmetric = step.stage.regime.flow === 'steady' && this.time > 0;
    if (this.unsymmetric && !this.conductivities.some((value) => value > 0)) {
      throw new InputError(
        `"${this.body.spec.name}" has no conductivity, so it never reaches a steady state`,
        'Give it one above zero, or leave out `steady`.',
        this.body.substance.spec.placeOf('conductivity'),
      );
    }
    this.stores = this.unsymmetric ? 0 : 1;
    const stabilizes = this.stores * this.staticShare(step);
    this.storage.scales = [-stabilizes];
    this.storage.offset = before.map((pressure) => stabilizes * pressure);
    this.ghostFlow.scales = [-this.time];
    this.adds = this.time > 0 && addsToFlow(step);
    this.ghostFlow.offset = this.adds ? before.map((pressure) => this.time * pressure) : undefined;
    this.bound = undefined;
  }

  assemble(assembly: Assembly): boolean {
    // Gravity is known only once every term has begun.
    this.bound ??= this.bind();
    return (
      this.integral.add(assembly, this.bound, !this.unsymmetric) &&
      this.storage.assemble(assembly) &&
      this.ghostFlow.assemble(assembly)
    );
  }

  commit({ x }: Solution): void {
    this.integral.keep(x, this.bound ?? this.bind());
  }

  private bind(): Bound {
    const { body, water, volumes, conductivities, compressibilities, time } = this;
    const { sites, patches, space } = body;
    const { frame } = space;
    const gravity = this.gravity?.get(body) ?? new Float64Array(3 * sites.count);
    // Unless it is given, the water's density is what its unit weight implies under gravity.
    const density = volumes.map(
      (_, site) => water.density ?? water.unitWeight / (norm(pointAt(gravity, 3 * site)) || Infinity),
    );
    const still = weighRows(gravity, 3, density);
    for (let axis = 0; axis < frame.dimension && this.adds; axis++)
      interpolate(patches, this.pore.before, 1, GRADIENT + axis).forEach(
        (slope, site) => (still[3 * site + axis] = slope),
      );
    const columns = {
      ...sites,
      volumes,
      conductivities,
      compressibilities,
      density,
      still,
      before: interpolate(patches, this.pore.before, 1),
    };
    const kernel = traced(
      frame,
      'pore water',
      () => new Kernel(this.integral.strains, (inputs) => biot(inputs, frame)),
    );
    return kernel.bind({ ...columns, stores: this.stores, timeOverWeight: time / water.unitWeight }, sites.count);
  }

  /**
   * The skeleton's part in what resists a cell's motion in a step. Inertia is the rest, and needs that much less
   * stabilisation: in full, it would make the water as soft as the skeleton to short waves.
   * Linear shape functions need all of it even so, or their pressure forms a checkerboard.
   */
  private staticShare({ stage, kind, from, to }: Step): number {
    if (!stage.regime.inertia || kind === 'balance' || this.body.space.degree < 2) return 1;
    const { shear, bulk, density, size } = this.body.typical();
    return 1 / (1 + (density * (size / (to - from)) ** 2) / (bulk + (4 / 3) * shear));
  }
}
