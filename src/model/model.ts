import type { Backend } from '../linear/backend.ts';
import type { SparseSystem } from '../linear/types.ts';
import { createMaterial, type MaterialModel } from '../materials/models.ts';
import { CONDITIONS } from '../physics/conditions/conditions.ts';
import { SupportChecks } from '../physics/conditions/support-checks.ts';
import { Support } from '../physics/conditions/support.ts';
import { setInitialState } from '../physics/solid/initial-state.ts';
import { endsPicked } from '../physics/structures/truss-ends.ts';
import { constant } from '../problem/expression.ts';
import type { ConditionSpec, MaterialSpec, Problem, StageSpec } from '../problem/types.ts';
import type { Remarks } from '../remarks.ts';
import type { Archive } from '../spaces/archive.ts';
import type { Body, Substance } from '../spaces/body.ts';
import { Frame } from '../spaces/frame.ts';
import { handoverOf, type Handover } from '../spaces/handover.ts';
import { nothingPicked } from '../spaces/region.ts';
import type { Space } from '../spaces/space.ts';
import type { Surface } from '../spaces/surface.ts';
import { formulationOf } from '../terms/solid/formulations.ts';
import { buildBodies, interactionOf } from './bodies.ts';
import type { Condition } from './condition.ts';
import type { Extension } from './physics.ts';

/** A problem's bodies and conditions, with all their state. */
export class Model implements Remarks {
  readonly problem: Problem;
  readonly frame: Frame;
  /** Of points and of elements. */
  bodies: Body[] = [];
  /** Trusses, whose sites are their segments. They have no nodes of their own. */
  readonly trusses: Body[] = [];
  /** Every definition in every stage, in order. */
  conditions: Condition[] = [];
  extensions: Extension[] = [];
  /** The markers of probes. */
  readonly tracers: Surface[] = [];
  /** The surfaces that pass from elements to points, those of conditions apart. */
  readonly handovers: Handover[] = [];
  /** For the user, with the next step. */
  readonly notes: string[] = [];
  readonly warnings: string[] = [];
  readonly backend: Backend;
  private readonly materialModels: Record<string, MaterialModel>;
  private readonly substances = new Map<MaterialSpec, Substance>();
  private readonly scalars = new Map<object, SparseSystem>();

  private constructor(problem: Problem, backend: Backend, materialModels: Record<string, MaterialModel>) {
    this.problem = problem;
    this.frame = new Frame(problem);
    this.backend = backend;
    this.materialModels = materialModels;
  }

  static async create(
    problem: Problem,
    backend: Backend,
    materialModels: Record<string, MaterialModel>,
    extend: (model: Model) => Promise<Extension[]>,
  ): Promise<Model> {
    const model = new Model(problem, backend, materialModels);
    for (const material of problem.materials) model.substanceOf(material);
    model.bodies = await buildBodies(model);
    for (const body of model.bodies.filter(({ origin }) => !origin)) {
      const later = problem.stages.flatMap(({ materials }) => materials.get(body.spec.name) ?? []);
      for (const substance of [body.substance, ...later.map(model.substanceOf)])
        formulationOf({ spec: body.spec, space: body.space, substance });
      setInitialState(body, problem);
    }
    model.extensions = [...(await extend(model)), new SupportChecks(model)];
    model.conditions = [
      ...model.axisSupport(),
      ...problem.stages.flatMap((stage) =>
        stage.conditions.map((spec) => new CONDITIONS[spec.quantity.kind](spec, stage, model.frame)),
      ),
    ];
    for (const condition of model.conditions) model.attach(condition);
    const supports = model.conditions.filter((condition) => condition instanceof Support);
    for (const { tie } of supports) tie?.findDrivers(supports);
    return model;
  }

  readonly substanceOf = (spec: MaterialSpec): Substance => {
    const substance = this.substances.get(spec) ?? {
      spec,
      law: createMaterial(spec, this.problem.strain, this.materialModels),
    };
    this.substances.set(spec, substance);
    return substance;
  };

  /** For fits and corrections with one unknown per node. */
  readonly scalarSystem = (owner: object = this): SparseSystem =>
    this.scalars.get(owner) ?? this.scalars.set(owner, this.backend.createSystem('direct')).get(owner)!;

  /** Whether two bodies are one continuum where they touch. */
  readonly joined = (a: Body, b: Body): boolean => {
    const interaction = interactionOf(this.problem, a.spec, b.spec);
    return a !== b && (interaction ? interaction === 'bond' : a.spec.method === b.spec.method);
  };

  /** A surface, followed by the one that takes over its facets if its elements convert. */
  withConverted(surface: Surface): Surface[] {
    const handover = handoverOf(surface);
    if (!handover) return [surface];
    this.handovers.push(handover);
    return [surface, handover.to];
  }

  activeBodies(): Body[] {
    return this.bodies.filter(({ active, sites }) => active && sites.count > 0);
  }

  /** The active bodies of each space that has any. */
  activeSpaces(): Map<Space, Body[]> {
    const spaces = new Map<Space, Body[]>();
    for (const body of this.activeBodies()) spaces.set(body.space, [...(spaces.get(body.space) ?? []), body]);
    return spaces;
  }

  conditionsInForce(): Condition[] {
    return this.conditions.filter(({ timing }) => timing.inForce);
  }

  /** The definitions that the stage in progress has removed. */
  removedBy({ remove }: StageSpec): Condition[] {
    return remove.flatMap(
      (name) => this.conditions.findLast(({ spec, timing }) => spec.name === name && timing.phase === 'over') ?? [],
    );
  }

  supportsInForce(): Support[] {
    return this.conditionsInForce().filter((condition) => condition instanceof Support);
  }

  /** Everything that moves with the bodies, their own surfaces apart. */
  followers(): Surface[] {
    const regions = this.conditions.flatMap((condition) =>
      condition.timing.phase === 'over' ? [] : condition.followers(),
    );
    return [...regions, ...this.tracers, ...this.extensions.flatMap((extension) => extension.surfaces?.() ?? [])];
  }

  archive(archive: Archive): void {
    this.bodies.forEach((body, i) => body.archive(archive.within(`body ${i}`)));
    [...new Set(this.bodies.map(({ space }) => space))].forEach((space, i) =>
      space.archive(archive.within(`space ${i}`)),
    );
    this.conditions.forEach((condition, i) => condition.archive(archive.within(`condition ${i}`)));
    this.tracers.forEach((tracer, i) => tracer.archive(archive.within(`tracer ${i}`)));
    this.extensions.forEach((extension, i) => extension.archive?.(archive.within(`extension ${i}`)));
  }

  dispose(): void {
    for (const system of this.scalars.values()) system.dispose();
  }

  private attach(condition: Condition): void {
    const { spec } = condition;
    const candidates = this.bodies.filter((body) => spec.body === undefined || spec.body === body.spec.name);
    const reached = candidates.filter((body) => condition.attach(body));
    const taken = this.extensions.some((extension) => extension.takes?.(spec));
    if (reached.length > 0 || taken || !spec.where || spec.name === AXIS) return;
    // A support that picks only the ends of trusses holds them through the bodies around them, while those are active.
    const ends = endsPicked(spec, this.problem.bodies);
    if (condition instanceof Support && ends.length > 0)
      for (const body of this.bodies) condition.holdPoints(body, ends);
    else throw nothingPicked(spec.where, candidates.length > 0 ? candidates : this.bodies);
  }

  /** The axis of an axisymmetric model holds what lies on it. */
  private axisSupport(): Condition[] {
    const { place, placeOf, stages } = this.problem;
    const spec: ConditionSpec = {
      place,
      placeOf,
      name: AXIS,
      quantity: { kind: 'displacement', value: [constant(0), undefined, undefined] },
      where: { ranges: [[0, 0], undefined, undefined], place },
    };
    return this.frame.axisymmetric ? [new Support(spec, stages[0], this.frame)] : [];
  }
}

/** A name that no user can give. */
const AXIS = '\0axis';
