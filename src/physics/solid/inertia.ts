import type { SparseSystem } from '../../linear/types.ts';
import { addTo } from '../../math/arrays.ts';
import type { StageSpec } from '../../problem/types.ts';
import type { Body } from '../../spaces/body.ts';
import { massMatrix, type NodalMatrix } from '../../spaces/nodal-matrix.ts';
import { interpolate } from '../../spaces/patches.ts';
import type { Ghost, Space } from '../../spaces/space.ts';
import { Transfer } from '../../spaces/transfer.ts';
import { MatrixTerm } from '../../terms/matrix-term.ts';
import type { ArtificialEnergy, Solution, Start, Step } from '../../terms/term.ts';
import type { Field } from '../../terms/unknowns.ts';
import { ghostEnergy } from './ghost-penalty.ts';
import { ratesOf, type Factors } from './integrator.ts';

export const RATES = ['velocity', 'acceleration', 'pseudoAcceleration'] as const;

/**
 * The inertia of the bodies in one space, with the mass part of Rayleigh damping. Time is integrated at the nodes.
 * Where those change from step to step, the rates travel on the points, whose velocity takes only the nodes' change.
 */
export class Inertia extends MatrixTerm {
  // The solids and the ghost penalty couple the same nodes.
  override readonly couplings = [];
  private readonly bodies: readonly Body[];
  private readonly space: Space;
  private readonly displacement: Field;
  /** The rates at the start of the step, three numbers per node. */
  private before: Float64Array[];
  /** The ghost penalty's part of the mass, and the kinetic energy that it gained in the last step. */
  private readonly ghosts: NodalMatrix[];
  private ghostGain = 0;

  constructor(bodies: readonly Body[], field: Field, ghost: Ghost | undefined, stage: StageSpec, system: SparseSystem) {
    const { space } = bodies[0];
    const masses = bodies.map(({ sites }) => sites.mass);
    const transfer = new Transfer(bodies, masses, ghost, ({ volume, density }) =>
      volume.map((value, site) => value * density[site]),
    );
    super(
      field,
      stage.regime.inertia?.lumped
        ? bodies.map(({ patches }, i) => massMatrix(patches, masses[i], 'lumped'))
        : transfer.matrices,
    );
    this.ghosts = stage.regime.inertia?.lumped ? [] : transfer.matrices.slice(bodies.length);
    this.bodies = bodies;
    this.space = space;
    this.displacement = field;
    const kept = RATES.flatMap((name) => space.memory.recall(name, space, []) ?? []);
    // Newmark's two accelerations are the same, which saves a fit.
    const names = stage.regime.inertia?.spectralRadius === undefined ? RATES.slice(0, 2) : RATES;
    const rates =
      kept.length > 0
        ? kept
        : transfer.toNodes(
            system,
            3,
            names.map((name) => (body) => body.sites[name]),
          );
    this.before = [rates[0], rates[1], rates[2] ?? rates[1]];
  }

  begin(step: Step, start: Start): void {
    const { velocity, acceleration } = ratesOf(step);
    const damping = step.stage.regime.rayleigh.mass;
    const known = this.combine(velocity);
    this.scales = this.scales.map(() => acceleration[0] + damping * velocity[0]);
    this.offset = addTo(this.combine(acceleration), known, damping);
    start.velocity.set(this.space, { known, rate: velocity[0] });
  }

  commit({ step, x }: Solution): void {
    const { space } = this;
    const rates = ratesOf(step);
    const increment = this.displacement.read(x, 3);
    const after = RATES.map((name) => this.combine(rates[name], increment));
    const gain = addTo(after[0].slice(), this.before[0], -1);
    for (const { sites, patches } of this.bodies) {
      addTo(sites.velocity, interpolate(patches, gain, 3));
      sites.acceleration = interpolate(patches, after[1], 3);
      sites.pseudoAcceleration =
        step.stage.regime.inertia?.spectralRadius === undefined
          ? sites.acceleration.slice()
          : interpolate(patches, after[2], 3);
    }
    const push = new Float64Array(gain.length);
    for (const ghost of this.ghosts) ghost.multiply(gain, 3, push);
    this.ghostGain = push.reduce((sum, impulse, i) => sum + impulse * (after[0][i] - gain[i] / 2), 0);
    this.before = after;
    if (space.fixed) RATES.forEach((name, i) => space.memory.store(name, space, after[i]));
  }

  dissipation({ step, x }: Solution): number {
    const damping = step.stage.regime.rayleigh.mass;
    return damping > 0 ? (damping * this.square(x)) / step.duration : 0;
  }

  artificialEnergy(): ArtificialEnergy {
    return ghostEnergy(this.bodies, this.ghostGain);
  }

  adopt(solution: Solution): void {
    this.commit(solution);
  }

  private combine([ofIncrement, ...ofRates]: Factors, increment?: Float64Array): Float64Array {
    const sum = new Float64Array(this.before[0].length);
    this.before.forEach((rate, i) => addTo(sum, rate, ofRates[i]));
    return increment ? addTo(sum, increment, ofIncrement) : sum;
  }
}
