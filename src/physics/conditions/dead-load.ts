import type { Point } from '../../geometry/types.ts';
import { add, dot, pointAt } from '../../geometry/vector.ts';
import type { Condition } from '../../model/condition.ts';
import type { Spot } from '../../model/timing.ts';
import type { Body } from '../../spaces/body.ts';
import { distribute, interpolate, type Patches } from '../../spaces/patches.ts';
import type { Solution, Start, Step, Term } from '../../terms/term.ts';
import type { Field } from '../../terms/unknowns.ts';

export interface LoadedSites {
  body: Body;
  patches: Patches;
  spot(site: number): Spot;
  position(site: number): Point;
  /** The force on a site, given the condition's components there. */
  force(site: number, component: (index: number) => number): Point;
  /** The force that it ramps from, if that is not zero. */
  start?: (site: number, step: Step) => Point;
}

/** Forces on sites that do not depend on the step's displacement. */
export class DeadLoad implements Term {
  readonly couplings = [];
  protected forces: Float64Array = new Float64Array(0);

  constructor(
    private readonly condition: Condition,
    private readonly field: Field,
    private readonly loaded: LoadedSites,
  ) {}

  begin(step: Step, start: Start): void {
    const { field, loaded } = this;
    this.forces = this.forcesBy((component, spot) => this.condition.timing.load(component, spot, step));
    const left = 1 - step.to / step.stage.duration;
    for (let site = 0; loaded.start && site < loaded.patches.sites.length; site++)
      this.forces.set(add(pointAt(this.forces, 3 * site), loaded.start(site, step), left), 3 * site);
    field.add(distribute(loaded.patches, this.forces, 3, new Float64Array(3 * field.first.length)), start.external);
  }

  commit({ step, x }: Solution): void {
    const { loaded, forces } = this;
    const { resultant, timing } = this.condition;
    const moves = interpolate(loaded.patches, this.field.read(x, 3), 3);
    const before =
      step.stage.regime.inertia && timing.usesTime
        ? this.forcesBy((component, spot) => timing.loadAt(component, spot, step.from))
        : forces;
    for (let site = 0; site < loaded.patches.sites.length; site++) {
      const move = pointAt(moves, 3 * site);
      const force = pointAt(forces, 3 * site);
      resultant.add(force, add(loaded.position(site), move, Number(loaded.body.space.frame.finite)));
      resultant.work += dot(add(force, pointAt(before, 3 * site)), move) / 2;
    }
  }

  private forcesBy(value: (component: number, spot: Spot) => number): Float64Array {
    const { loaded } = this;
    const forces = new Float64Array(3 * loaded.patches.sites.length);
    for (let site = 0; site < loaded.patches.sites.length; site++) {
      const spot = loaded.spot(site);
      const force = loaded.force(site, (component) => value(component, spot));
      for (let i = 0; i < 3; i++) forces[3 * site + i] = force[i];
    }
    return forces;
  }
}
