import { InputError } from '../../errors.ts';
import type { Point } from '../../geometry/types.ts';
import { negate, perAxis } from '../../geometry/vector.ts';
import type { Setting } from '../../model/condition.ts';
import type { Model } from '../../model/model.ts';
import type { Component, Totals } from '../../model/physics.ts';
import type { InteractionSpec, StageSpec } from '../../problem/types.ts';
import type { Archive } from '../../spaces/archive.ts';
import type { Body } from '../../spaces/body.ts';
import { Resultant } from '../../terms/resultant.ts';
import type { Term } from '../../terms/term.ts';
import { AgainstBodies } from './against-bodies.ts';
import { AgainstRigid } from './against-rigid.ts';
import { unpressed, type ContactInterface } from './contact-term.ts';
import { FacetState } from './facet-state.ts';
import { facetingOf } from './faceting.ts';
import { Skins, type Match } from './opponent.ts';
import { checkOverlap, checkPressed, overlapToPress } from './overlap.ts';
import type { Rigid } from './rigid.ts';
import { Skin } from './skin.ts';

/** One `contact`, between two bodies or of one with itself. */
export class Contact implements Component, ContactInterface {
  readonly name: string;
  readonly friction: number;
  fresh = true;
  overlap = 0;
  private readonly rigid?: Rigid;
  private readonly resultant = new Resultant();
  private readonly itself: boolean;
  private heat = 0;
  private justPressed = false;

  constructor(
    private readonly model: Model,
    private readonly spec: InteractionSpec,
    private readonly all: readonly InteractionSpec[],
    rigids: readonly Rigid[],
  ) {
    this.name = `contact ${spec.name}`;
    this.friction = spec.friction;
    this.itself = spec.bodies[0] === spec.bodies[1];
    this.rigid = rigids.find(({ body }) => spec.bodies.includes(body.spec.name));
    const truss = model.problem.bodies.find(({ name, method }) => method === 'truss' && spec.bodies.includes(name));
    if (truss) {
      const remedy = 'Name the body that holds it.';
      throw new InputError(`the truss "${truss.name}" has no surface to touch with`, remedy, spec.place);
    }
    const moment = model.problem.probes.find(
      (probe) => probe.kind === 'reaction' && probe.interaction === spec.name && probe.field.startsWith('moment'),
    );
    if (this.itself && moment) {
      const remedy = 'Read its `reaction`, or the `moment` of a support.';
      throw new InputError(
        `"${spec.name}" is a contact of a body with itself, which has no moment`,
        remedy,
        moment.place,
      );
    }
  }

  enter(stage: StageSpec): void {
    const { model, spec } = this;
    const sides = this.sides();
    if (!sides) {
      this.fresh = true;
      this.resultant.clear();
    } else if (this.fresh && spec.pressFit) this.overlap = overlapToPress(spec, stage, sides, this.rigid?.body);
    else if (this.fresh && !this.itself) checkOverlap(model, spec, sides, this.rigid?.body);
  }

  terms({ unknowns }: Setting): Term[] {
    const sides = this.sides()?.map((bodies) => new Skins(bodies.map((body) => new Skin(body))));
    if (!sides) return [];
    const drive = this.rigid?.drive;
    const terms = sides.flatMap(({ skins }, side) =>
      skins.map((skin) =>
        drive
          ? new AgainstRigid(this, skin, drive, unknowns)
          : new AgainstBodies(this, skin, sides[sides.length - 1 - side], unknowns),
      ),
    );
    const opening: Term = {
      couplings: [],
      commit: ({ step }) => {
        this.justPressed = this.overlap > 0 && unpressed(step) === 0;
        if (this.overlap > 0) this.overlap *= unpressed(step);
        this.resultant.clear();
        this.fresh = false;
      },
    };
    return [opening, ...terms];
  }

  afterStep(): boolean {
    const sides = this.justPressed && this.sides();
    if (sides) checkPressed(this.model, this.spec, sides, this.rigid?.body);
    this.justPressed = false;
    // Pairs are found anew for every step, even at small strain.
    return true;
  }

  faceting(skin: Skin, match: Match): number {
    return this.spec.pressFit ? facetingOf(skin, match, this.rigid?.body) : 0;
  }

  stateOf(body: Body): FacetState {
    const own = this.all.filter(({ bodies }) => bodies.includes(body.spec.name));
    return new FacetState(body, own.indexOf(this.spec), own.length);
  }

  record(body: Body, force: Point, position: Point, heat: number): void {
    // What a body does to itself sums to zero, so there it is the sizes that count.
    const onFirst = body.spec.name === this.spec.bodies[0] ? force : negate(force);
    this.resultant.add(this.itself ? perAxis((axis) => Math.abs(force[axis])) : onFirst, position);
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
    this.overlap = archive.number('overlap', this.overlap);
    this.heat = archive.number('heat', this.heat);
    this.resultant.archive(archive);
  }

  /** The deformable bodies of each side that is not rigid. Undefined while a side is not active. */
  private sides(): Body[][] | undefined {
    const { rigid } = this;
    const sides = [...new Set(this.spec.bodies)]
      .filter((name) => name !== rigid?.body.spec.name)
      .map((name) => this.model.activeBodies().filter(({ spec, surface }) => spec.name === name && surface.count > 0));
    return (rigid?.body.active ?? true) && sides.every((bodies) => bodies.length > 0) ? sides : undefined;
  }
}
