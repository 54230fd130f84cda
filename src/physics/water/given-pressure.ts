import { math } from '../../kernel/formula.ts';
import { traced } from '../../kernel/cache.ts';
import { Kernel, type Bound } from '../../kernel/kernel.ts';
import type { Body } from '../../spaces/body.ts';
import { Integral } from '../../terms/integral.ts';
import type { Assembly, Operand, Term } from '../../terms/term.ts';
import type { Field } from '../../terms/unknowns.ts';
import { conjugates, gradientOf, gradientParts, Kinematics } from '../solid/kinematics.ts';

/** The share of the total stress that water carries at a pressure which the step does not change: −V p ΔJ ΔF⁻ᵀ. */
export class GivenPressure implements Term {
  readonly couplings: (readonly Operand[])[] = [];
  readonly nonlinear: boolean;
  private readonly body: Body;
  private readonly integral: Integral;
  private bound!: Bound;

  constructor(body: Body, field: Field) {
    this.body = body;
    this.nonlinear = body.space.frame.finite;
    this.integral = new Integral([{ field, patches: body.patches }], gradientParts(body.space.frame));
  }

  begin(): void {
    const { sites, space } = this.body;
    const { frame } = space;
    const trace = (): Kernel =>
      new Kernel(this.integral.strains, ({ strain, site }) => {
        const { cofactor } = new Kinematics(frame.finite, gradientOf(frame, strain));
        return { stress: conjugates(frame, cofactor.times(math`-${site('volume')} * ${site('porePressure')}`)) };
      });
    this.bound = traced(frame, 'given pressure', trace).bind({ ...sites, volume: this.body.volumes() }, sites.count);
  }

  assemble({ x, withTangent }: Assembly): boolean {
    return this.integral.add({ x, withTangent: withTangent && this.nonlinear }, this.bound);
  }
}
