import { InputError } from '../../errors.ts';
import type { Point } from '../../geometry/types.ts';
import { negate } from '../../geometry/vector.ts';
import type { Setting } from '../../model/condition.ts';
import type { Model } from '../../model/model.ts';
import type { Extension, Totals } from '../../model/physics.ts';
import type { InteractionSpec } from '../../problem/types.ts';
import type { Archive } from '../../spaces/archive.ts';
import type { Body } from '../../spaces/body.ts';
import { Resultant } from '../../terms/resultant.ts';
import type { Term } from '../../terms/term.ts';
import { AgainstBodies } from './against-bodies.ts';
import { AgainstRigid } from './against-rigid.ts';
import type { ContactInterface } from './contact-term.ts';
import { FacetState } from './facet-state.ts';
import { Skins } from './opponent.ts';
import { checkOverlap } from './overlap.ts';
import type { Rigid } from './rigid.ts';
import { Skin } from './skin.ts';

/** One `contact` between two bodies. */
export class Contact implements Extension, ContactInterface {
  readonly restless = true;
  readonly friction: number;
  fresh = true;
  private readonly model: Model;
  private readonly spec: InteractionSpec;
  private readonly all: readonly InteractionSpec[];
  private readonly rigid?: Rigid;
  private readonly resultant = new Resultant();
  private heat = 0;

  constructor(model: Model, spec: InteractionSpec, all: readonly InteractionSpec[], rigids: readonly Rigid[]) {
    this.model = model;
    this.spec = spec;
    this.all = all;
    this.friction = spec.friction;
    this.rigid = rigids.find(({ body }) => spec.bodies.includes(body.spec.name));
    const truss = model.problem.bodies.find(({ name, method }) => method === 'truss' && spec.bodies.includes(name));
    if (truss) {
      const remedy = 'Name the body that holds it.';
      throw new InputError(`the truss "${truss.name}" has no surface to touch with`, remedy, spec.place);
    }
  }

  enter(): void {
    const sides = this.sides();
    if (!sides) {
      this.fresh = true;
      this.resultant.clear();
    } else if (this.fresh) checkOverlap(this.model, this.spec, sides, this.rigid?.body);
  }

  terms({ unknowns }: Setting): Term[] {
    const sides = this.sides()?.map((bodies) => new Skins(bodies.map((body) => new Skin(body))));
    if (!sides) return [];
    const drive = this.rigid?.drive;
    const terms = sides.flatMap(({ skins }, side) =>
      skins.map((skin) =>
        drive
          ? new AgainstRigid(this, skin, drive, unknowns)
          : new AgainstBodies(this, skin, sides[1 - side], unknowns),
      ),
    );
    const opening: Term = {
      couplings: [],
      commit: () => {
        this.resultant.clear();
        this.fresh = false;
      },
    };
    return [opening, ...terms];
  }

  stateOf(body: Body): FacetState {
    const own = this.all.filter(({ bodies }) => bodies.includes(body.spec.name));
    return new FacetState(body, own.indexOf(this.spec), own.length);
  }

  record(body: Body, force: Point, position: Point, heat: number): void {
    this.resultant.add(body.spec.name === this.spec.bodies[0] ? force : negate(force), position);
    this.heat += heat;
  }

  resultantOf(interaction: string): Resultant | undefined {
    return interaction === this.spec.name ? this.resultant : undefined;
  }

  totals(body?: string): Totals {
    const dissipated = body === undefined ? this.heat : 0;
    return { volume: 0, mass: 0, momentum: [0, 0, 0], kinetic: 0, strain: 0, dissipated };
  }

  archive(archive: Archive): void {
    this.fresh = archive.number('fresh', Number(this.fresh)) === 1;
    this.heat = archive.number('heat', this.heat);
    this.resultant.archive(archive);
  }

  /** The deformable bodies of each side that is not rigid. Undefined while a side is not active. */
  private sides(): Body[][] | undefined {
    const { rigid } = this;
    const sides = this.spec.bodies
      .filter((name) => name !== rigid?.body.spec.name)
      .map((name) => this.model.activeBodies().filter(({ spec, surface }) => spec.name === name && surface.count > 0));
    return (rigid?.body.active ?? true) && sides.every((bodies) => bodies.length > 0) ? sides : undefined;
  }
}
