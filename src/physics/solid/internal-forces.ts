import type { Bound, Outputs } from '../../kernel/kernel.ts';
import type { Body } from '../../spaces/body.ts';
import type { Frame } from '../../spaces/frame.ts';
import type { Integral } from '../../terms/integral.ts';
import type { Assembly, Operand, Solution, Start, Step, Term } from '../../terms/term.ts';
import { gradientOf, Kinematics } from './kinematics.ts';
import { MaterialKernel, reductionOf, type MaterialSite } from './site-material.ts';

/** The generalised stresses of a formulation at a site, and the columns that it keeps at the end of a step. */
export type WeakForm = (site: MaterialSite, motion: Kinematics, frame: Frame) => Outputs;

/** The internal forces of a body, by the weak form of its formulation. */
export class InternalForces implements Term {
  couplings: (readonly Operand[])[];
  unsymmetric = false;
  readonly nonlinear: boolean;
  readonly kinked?: boolean;
  protected readonly body: Body;
  private readonly integral: Integral;
  private readonly kernel: MaterialKernel;
  private bound!: Bound;

  /** `name` tells the weak form from any other of the same material. */
  constructor(body: Body, integral: Integral, name: string, form: WeakForm) {
    const { frame } = body.space;
    this.body = body;
    this.integral = integral;
    this.couplings = [integral.operands];
    this.kernel = new MaterialKernel(body, name, integral.strains, (site) =>
      form(site, new Kinematics(frame.finite, gradientOf(frame, site.strain)), frame),
    );
    this.nonlinear = frame.finite || !body.substance.law.linear;
    this.kinked = body.substance.law.plastic;
  }

  begin(step: Step, start: Start): void {
    this.weaken(step);
    this.guess?.(step, start);
  }

  weaken(step: Step): void {
    const { reduction, davis } = reductionOf(this.body, step);
    this.bound = this.kernel.bindFor(step);
    this.unsymmetric = this.body.substance.law.isUnsymmetric?.(reduction, davis > 0) ?? false;
  }

  assemble(assembly: Assembly): boolean {
    return this.integral.add(assembly, this.bound, !this.unsymmetric);
  }

  commit({ x }: Solution): void {
    this.integral.keep(x, this.bound);
  }

  /** Gives the unknowns of its own their first values. */
  protected guess?(step: Step, start: Start): void;
}
