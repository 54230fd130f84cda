import { interpolate } from '../../spaces/patches.ts';
import type { Table } from '../../spaces/table.ts';
import { Integral, valueParts, type Integrand } from '../../terms/integral.ts';
import type { Assembly, Operand, Solution, Step, Term } from '../../terms/term.ts';
import { ratesOf, type Factors } from '../solid/integrator.ts';

export const NODE_RATES = ['velocity', 'acceleration', 'pseudoAcceleration'] as const;

/** The nodes of a truss. Each that a body holds has half the mass of the spans beside it. */
export type TrussNodes = Table<(typeof NODE_RATES)[number] | 'mass'>;

/** The inertia of the nodes of a truss that one body holds, with the mass part of Rayleigh damping. */
export class BarInertia implements Term {
  readonly couplings: (readonly Operand[])[];
  private readonly integral: Integral;
  /** The force per mass, from the step's displacement and the rates before it. */
  private factors: Factors = [0, 0, 0, 0];

  /** The sites of `host` are the `nodes`. If it `joins` the host, it has no say in the velocity that a stage opens with. */
  constructor(
    private readonly state: TrussNodes,
    private readonly nodes: readonly number[],
    host: Operand,
    private readonly joins: boolean,
  ) {
    this.integral = new Integral([host], valueParts(host.field.size));
    this.couplings = [this.integral.operands];
  }

  begin(step: Step): void {
    const { velocity, acceleration } = ratesOf(step);
    const factor = (i: number): number => acceleration[i] + step.stage.regime.rayleigh.mass * velocity[i];
    this.factors = this.joins && step.kind === 'velocity' ? [0, 0, 0, 0] : [factor(0), factor(1), factor(2), factor(3)];
  }

  assemble(assembly: Assembly): boolean {
    const { factors, nodes, state } = this;
    return this.integral.assemble(assembly, (site, { strain, stress, tangent }) => {
      const mass = state.mass[nodes[site]];
      for (let i = 0; i < strain.length; i++) {
        stress[i] = mass * this.combine(factors, strain[i], 3 * nodes[site] + i);
        tangent[i * strain.length + i] = mass * factors[0];
      }
      return true;
    });
  }

  dissipation({ step, x }: Solution): number {
    const damping = step.stage.regime.rayleigh.mass;
    if (damping === 0) return 0;
    let square = 0;
    this.integral.evaluate(x, (site, { strain }) => {
      square += this.state.mass[this.nodes[site]] * Math.hypot(...strain) ** 2;
    });
    return (damping * square) / step.duration;
  }

  commit({ step, x }: Solution): void {
    const [{ field, patches }] = this.integral.operands;
    const rates = ratesOf(step);
    interpolate(patches, field.read(x, 3), 3).forEach((move, i) => {
      const at = 3 * this.nodes[Math.floor(i / 3)] + (i % 3);
      const after = NODE_RATES.map((name) => this.combine(rates[name], move, at));
      NODE_RATES.forEach((name, k) => (this.state[name][at] = after[k]));
    });
  }

  adopt(solution: Solution): void {
    this.commit(solution);
  }

  private combine(factors: Factors, move: number, at: number): number {
    const { velocity, acceleration, pseudoAcceleration } = this.state;
    return (
      factors[0] * move +
      factors[1] * velocity[at] +
      factors[2] * acceleration[at] +
      factors[3] * pseudoAcceleration[at]
    );
  }
}

/** The same masses, for an eigenproblem. */
export function barMass({ mass }: TrussNodes, nodes: readonly number[], host: Operand): Term {
  const integral = new Integral([host], valueParts(host.field.size));
  const law: Integrand = (site, { strain, tangent }) => {
    for (let i = 0; i < strain.length; i++) tangent[i * strain.length + i] = mass[nodes[site]];
    return true;
  };
  return { couplings: [integral.operands], addMass: (assembly) => integral.assemble(assembly, law) };
}
