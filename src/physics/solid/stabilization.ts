import { derivativeBy } from '../../kernel/derivative.ts';
import { math } from '../../kernel/formula.ts';
import { traced } from '../../kernel/cache.ts';
import { Kernel, type Bound, type Inputs, type Outputs } from '../../kernel/kernel.ts';
import { sum } from '../../kernel/scalar.ts';
import { largestMagnitude, sumOf } from '../../math/arrays.ts';
import type { Stabilization } from '../../problem/types.ts';
import type { Body } from '../../spaces/body.ts';
import { sitesOfPatch } from '../../spaces/patches.ts';
import { Integral, slopeParts, valueParts } from '../../terms/integral.ts';
import type { ArtificialEnergy, Assembly, Operand, Solution, Start, Step, Term } from '../../terms/term.ts';
import type { Field } from '../../terms/unknowns.ts';
import { cellsOf } from './cells.ts';
import { SmoothResidual, type Deviator } from './smooth-residual.ts';

/** The unknowns at a node: the pressure, and for `osgs` the projection of its gradient. */
export function pressureSize(kind: Stabilization, dimension: number): number {
  return kind === 'osgs' ? 1 + dimension : 1;
}

/**
 * What makes equal orders of displacement and pressure stable (Moreno, Wüchner and Larese). Each kind takes τ times a
 * square from the energy: `asgs` of the residual ∇p + ρb + div s, `osgs` of the part of ∇p that the nodes cannot
 * represent, and `ppp` of the part that a pressure of the next lower degree cannot have in the cell.
 */
export class PressureStabilization implements Term {
  readonly couplings: (readonly Operand[])[];
  private readonly body: Body;
  private readonly kind: Stabilization;
  private readonly integral: Integral;
  private readonly smoothFor: (step: Step) => SmoothResidual;
  private smooth!: SmoothResidual;
  private readonly linear: boolean;
  private readonly volumes: Float64Array;
  /** Per site: τ, and three numbers of ρb. */
  private readonly taus: Float64Array;
  private readonly forces: Float64Array;
  private readonly held: Float64Array;
  private bound!: Bound;
  private gravity?: Map<Body, Float64Array>;

  constructor(body: Body, displacement: Field, pressure: Field, kind: Stabilization) {
    const { patches, sites } = body;
    const { dimension } = body.space.frame;
    this.body = body;
    this.kind = kind;
    this.volumes = body.volumes();
    this.taus = new Float64Array(sites.count);
    this.held = new Float64Array(sites.count);
    this.forces = new Float64Array(3 * sites.count);
    const cells = cellsOf(body, kind);
    for (const { patch, tau } of cells) for (const site of sitesOfPatch(patches, patch)) this.taus[site] = tau;
    this.linear = cells.some(({ degree }) => degree === 1);
    const stressed = kind === 'asgs' && largestMagnitude(sites.restStress) + largestMagnitude(sites.porePressure) > 0;
    const fitted = cells.filter(({ degree }) => kind !== 'osgs' && (degree > 1 || stressed));
    this.smoothFor = (step) => new SmoothResidual(body, displacement, pressure, fitted, this.deviatorIn(step));
    const projected = valueParts(pressureSize(kind, dimension), 0, dimension - 1).slice(1);
    this.integral = new Integral([{ field: pressure, patches }], [...slopeParts(dimension, 0, 0), ...projected]);
    this.couplings = [this.integral.operands];
  }

  begin(step: Step, start: Start): void {
    this.smooth ??= this.smoothFor(step);
    this.gravity = start.gravity;
  }

  assemble(assembly: Assembly): boolean {
    this.takeLoads();
    return (
      this.integral.add(assembly, this.bound) &&
      this.smooth.integral.assemble(assembly, (mode, response) => !Number.isNaN(this.smooth.respond(mode, response)))
    );
  }

  commit({ step }: Solution): void {
    const { sites } = this.body;
    if (!step.stage.regime.inertia && !this.linear) sites.restStress = sites.stress.slice();
  }

  artificialEnergy({ x }: Solution): ArtificialEnergy {
    this.takeLoads();
    this.integral.keep(x, this.bound);
    let held = sumOf(this.held);
    this.smooth.integral.evaluate(x, (mode, response) => (held += this.smooth.respond(mode, response)));
    return {
      name: `the stabilisation of the pressure in "${this.body.spec.name}"`,
      cure: finerCells(this.body, this.linear),
      held,
    };
  }

  /** Only a linear law has an s that is linear in Δu. In motion, its square would soften waves and could feed energy. */
  private deviatorIn({ stage }: Step): Deviator {
    if (stage.regime.inertia) return 'frozen';
    return this.kind === 'asgs' && this.body.substance.law.linear ? 'strained' : 'none';
  }

  /** Gravity is only known once every term has begun. */
  private takeLoads(): void {
    if (!this.gravity) return;
    const { mass } = this.body.sites;
    const gravity = this.gravity.get(this.body);
    for (let site = 0, at = 0; site < mass.length; site++)
      for (let i = 0; i < 3; i++, at++) this.forces[at] = gravity ? (gravity[at] * mass[site]) / this.volumes[site] : 0;
    this.smooth.begin(this.forces, this.kind === 'asgs');
    this.gravity = undefined;
    const { volumes, taus, forces, held, kind } = this;
    const { frame } = this.body.space;
    const trace = (): Kernel =>
      new Kernel(this.integral.strains, (inputs) => squaredResidual(inputs, frame.dimension, kind));
    this.bound = traced(frame, kind, trace).bind({ volumes, taus, forces, held }, mass.length);
  }
}

/** From the energy −½ Σ V τ |r|². The strains are ∇p and then, for `osgs`, its projection π. */
function squaredResidual({ strain, site }: Inputs, dimension: number, kind: Stabilization): Outputs {
  const residual = strain.slice(0, dimension).map((slope, i) => {
    if (kind === 'asgs') return slope.plus(site('forces', i));
    return kind === 'osgs' ? slope.minus(strain[dimension + i]) : slope;
  });
  const held = math`${site('volumes')} * ${site('taus')} / 2 * ${sum(residual.map((r) => r.times(r)))}`;
  return { stress: strain.map((unknown) => derivativeBy(unknown)(held).times(-1)), kept: { held } };
}

/** `osgs` holds nothing of a residual that is smooth, however large. What another kind would hold shows it. */
export function residualCheck(body: Body, displacement: Field, pressure: Field): Term {
  const whole = new PressureStabilization(body, displacement, pressure, body.space.degree > 1 ? 'ppp' : 'asgs');
  return {
    couplings: [],
    begin: (step, start) => whole.begin(step, start),
    artificialEnergy: (solution) => ({ ...whole.artificialEnergy(solution), name: tooFine(body) }),
  };
}

export function tooFine({ mesh, spec }: Body): string {
  return `strain that is too fine for the ${mesh ? 'elements' : 'cells'} of "${spec.name}"`;
}

/** The cure for a body that is too coarse. */
export function finerCells({ mesh }: Body, linear: boolean): string {
  const better = mesh ? 'quadratic elements, or ' : 'the basis `bspline2`, or ';
  return `use ${linear ? better : ''}smaller ${mesh ? 'elements' : 'cells'}`;
}
