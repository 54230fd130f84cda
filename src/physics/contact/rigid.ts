import { InputError } from '../../errors.ts';
import { facetCount } from '../../geometry/facets.ts';
import { buildSolid, shapeBounds } from '../../geometry/solid.ts';
import type { Point } from '../../geometry/types.ts';
import { add, distance, pointAt } from '../../geometry/vector.ts';
import { interactionOf } from '../../model/bodies.ts';
import type { Setting } from '../../model/condition.ts';
import type { Model } from '../../model/model.ts';
import type { Component, ProbeReader } from '../../model/physics.ts';
import { isActiveIn } from '../../model/staging.ts';
import type { BodySpec, ConditionSpec, ProbeSpec, StageSpec } from '../../problem/types.ts';
import type { BodyFrame, FieldData } from '../../results/types.ts';
import type { Archive } from '../../spaces/archive.ts';
import { surfaceSites } from '../../spaces/surface-sites.ts';
import type { Solution, Term } from '../../terms/term.ts';
import { initialTraction } from '../conditions/initial-load.ts';
import { isSurfaceLoad } from '../conditions/surface-load.ts';
import { RigidBody } from './rigid-body.ts';
import { RigidDrive } from './rigid-drive.ts';
import { rigidProbe } from './rigid-probe.ts';
import { Skin } from './skin.ts';

const DRIVES = ['displacement', 'rotation', 'acceleration', 'force'];
/** Facets follow the true surface to second order, so those of a large body need be no finer than this share of it. */
const FINEST = 1 / 100;

/** One rigid body in a model. */
export class Rigid implements Component {
  readonly name: string;
  /** That of the present equations, while it is active. */
  drive?: RigidDrive;

  private constructor(
    private readonly model: Model,
    readonly body: RigidBody,
  ) {
    this.name = `rigid ${body.spec.name}`;
  }

  static async create(model: Model, spec: BodySpec): Promise<Rigid> {
    const { dimension, interactions } = model.problem;
    checkUses(model, spec);
    const { min, max } = shapeBounds(spec.shape, dimension);
    const touched = interactions.flatMap(({ bodies }) => (bodies.includes(spec.name) ? bodies : []));
    if (touched.length === 0)
      model.warnings.push(
        `the rigid body "${spec.name}" touches nothing, because no \`contact\` names it: add one to "interactions"`,
      );
    const cell = model.bodies
      .flatMap((body) => (touched.includes(body.spec.name) ? new Skin(body).sites : []))
      .reduce((least, { size }) => Math.min(least, size), distance(min, max));
    const solid = await buildSolid(spec.shape, dimension, () => Math.max(cell, FINEST * distance(min, max)));
    return new Rigid(model, new RigidBody(spec, solid, cell));
  }

  takes({ body }: ConditionSpec): boolean {
    return body === this.body.spec.name;
  }

  enter(stage: StageSpec): void {
    const { body } = this;
    body.active = isActiveIn(stage, body);
    if (stage.resetDisplacement) body.datum = body.pose;
  }

  terms(setting: Setting): Term[] {
    const { unknowns, stage } = setting;
    const { body, model } = this;
    const conditions = model.conditionsInForce().filter(({ spec }) => this.takes(spec));
    this.drive = body.active
      ? new RigidDrive(body, unknowns.addFree({ size: model.frame.dimension }), conditions, model.frame)
      : undefined;
    // In later stages, the forces that a new body leaves out of balance are released.
    if (
      this.drive &&
      stage === model.problem.stages[0] &&
      conditions.some((load) => isSurfaceLoad(load) && load.opening?.stressed.length)
    )
      this.drive.initialForce = this.initialForce(setting);
    return this.drive ? [this.drive] : [];
  }

  /** The initial traction on the faces that it touches, but for those that have loads of their own. */
  private initialForce(setting: Setting): Point {
    const { model } = this;
    const loads = model.conditionsInForce().filter(isSurfaceLoad);
    let force: Point = [0, 0, 0];
    for (const body of setting.bodies.filter(({ spec }) => interactionOf(model.problem, spec, this.body.spec))) {
      for (const { facet, initial, normal, area } of surfaceSites(body.surface).sites) {
        const touches = this.body.solid.contains(
          add(initial, normal, 2 * (body.tolerance + body.solid.facets.sag + this.body.solid.facets.sag)),
          0,
        );
        if (touches && !loads.some((load) => load.covers(body, body.surface.facets.parent[facet], initial)))
          force = add(force, initialTraction(body, setting, initial, normal), area);
      }
    }
    return force;
  }

  /** These must follow the terms of its contacts. */
  reactionTerms(): Term[] {
    const { drive } = this;
    return drive ? [{ couplings: [], commit: (solution) => drive.react(solution) }] : [];
  }

  afterStep(solution: Solution): void {
    this.drive?.move(solution);
  }

  probe(spec: ProbeSpec): ProbeReader | undefined {
    return rigidProbe(this.model, this.body, spec);
  }

  frames(): BodyFrame[] {
    const { body } = this;
    if (!body.active) return [];
    const { facets } = body.solid;
    const count = facetCount(facets);
    const atCorners = (value: (initial: Point) => Point): Float64Array => {
      const values = new Float64Array(facets.corners.length);
      for (let at = 0; at < values.length; at += 3) values.set(value(pointAt(facets.corners, at)), at);
      return values;
    };
    const fields = new Map<string, FieldData>([
      ['displacement', { components: 3, values: atCorners((initial) => body.displacementOf(initial)) }],
    ]);
    if (this.model.problem.stages.some(({ regime }) => regime.inertia))
      fields.set('velocity', { components: 3, values: atCorners((initial) => body.velocityOf(initial)) });
    const cells = {
      types: new Array<'line2' | 'tri3'>(count).fill(facets.dimension === 2 ? 'line2' : 'tri3'),
      start: Int32Array.from({ length: count + 1 }, (_, facet) => facet * facets.dimension),
      connectivity: Int32Array.from({ length: count * facets.dimension }, (_, corner) => corner),
    };
    return [{ name: body.spec.name, positions: atCorners((initial) => body.pose.position(initial)), fields, cells }];
  }

  archive(archive: Archive): void {
    this.body.archive(archive);
  }
}

function checkUses({ problem, frame }: Model, { name }: BodySpec): void {
  for (const spec of problem.stages.flatMap(({ conditions }) => conditions).filter(({ body }) => body === name)) {
    const { quantity } = spec;
    if (!DRIVES.includes(quantity.kind)) {
      const remedy = `Drive it with one of: ${DRIVES.join(', ')}.`;
      throw new InputError(`\`${quantity.kind}\` does not apply to the rigid body "${name}"`, remedy, spec.place);
    }
    if (spec.where)
      throw new InputError(`the rigid body "${name}" moves as a whole`, 'Remove `where`.', spec.placeOf('where'));
    const radial = 'value' in quantity ? [quantity.value].flat()[0] : undefined;
    if (frame.axisymmetric && quantity.kind === 'force' && radial) {
      const reason = 'a radial `force` cannot move a rigid body of revolution';
      throw new InputError(reason, 'Give `y` alone.', spec.placeOf('force', 'x'));
    }
  }
}
