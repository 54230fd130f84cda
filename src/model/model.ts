import type { Backend } from '../linear/backend.ts';
import type { SparseSystem } from '../linear/types.ts';
import { createMaterial, type MaterialModel } from '../materials/models.ts';
import { indices } from '../math/arrays.ts';
import type { Keys } from '../problem/physics.ts';
import type { MaterialSpec, Problem, StageSpec } from '../problem/types.ts';
import type { Remarks } from '../remarks.ts';
import type { Archive } from '../spaces/archive.ts';
import type { Body, Substance } from '../spaces/body.ts';
import { Frame } from '../spaces/frame.ts';
import { handoverOf, type Handover } from '../spaces/handover.ts';
import { nothingPicked } from '../spaces/region.ts';
import type { Space } from '../spaces/space.ts';
import type { Surface } from '../spaces/surface.ts';
import { resetColumn, type Table } from '../spaces/table.ts';
import type { Term } from '../terms/term.ts';
import { Unknowns } from '../terms/unknowns.ts';
import { buildBodies, interactionOf } from './bodies.ts';
import { namesOf, type Condition } from './condition.ts';
import type { Component, Physics } from './physics.ts';

export interface Parts {
  materials: Record<string, MaterialModel>;
  /** In the order in which they add their terms. */
  physics: readonly (Physics & { keys: Keys })[];
}

/** A problem's bodies and conditions, with all their state. */
export class Model implements Remarks {
  readonly frame: Frame;
  /** Of points and of elements. */
  bodies: Body[] = [];
  /** Trusses, whose sites are their segments. They have no nodes of their own. */
  readonly trusses: Body[] = [];
  /** Every definition in every stage, in order. */
  readonly conditions: Condition[] = [];
  readonly components: Component[] = [];
  /** The markers of probes, each with the name of its probe. */
  readonly tracers = new Map<Surface, string>();
  /** The surfaces that pass from elements to points, those of conditions apart. */
  readonly handovers: Handover[] = [];
  /** For the user, with the next step. */
  readonly notes: string[] = [];
  readonly warnings: string[] = [];
  private readonly mechanical = new Set<Component>();
  private readonly substances = new Map<MaterialSpec, Substance>();
  private readonly scalars = new Map<object, SparseSystem>();

  private constructor(
    readonly problem: Problem,
    readonly backend: Backend,
    readonly parts: Parts,
  ) {
    this.frame = new Frame(problem);
  }

  static async create(problem: Problem, backend: Backend, parts: Parts): Promise<Model> {
    const model = new Model(problem, backend, parts);
    for (const material of problem.materials) model.substanceOf(material);
    model.bodies = await buildBodies(model);
    for (const body of model.bodies) model.equip(body);
    for (const physics of parts.physics) {
      for (const component of await physics.create(model)) {
        model.components.push(component);
        if (physics.mechanical) model.mechanical.add(component);
      }
    }
    const kinds: NonNullable<Physics['conditions']> = Object.assign(
      {},
      ...parts.physics.map(({ conditions }) => conditions),
    );
    for (const stage of problem.stages)
      for (const spec of stage.conditions) model.attach(new kinds[spec.quantity.kind](spec, stage, model.frame));
    for (const component of model.components) component.ready?.();
    return model;
  }

  /** Gives a new body the columns of every physics, and its first state. */
  equip(body: Body): void {
    for (const [name, width] of this.parts.physics.flatMap(({ columns = {} }) => Object.entries(columns)))
      resetColumn<string>(body.sites as Table<string>, name, width);
    this.initialise(body);
  }

  initialise(body: Body): void {
    for (const physics of this.parts.physics) physics.initialise?.(body, this.problem);
  }

  /** Reads one of the fields of its physics at a site. */
  localField(name: string): (body: Body, site: number) => number {
    const [read] = this.parts.physics.flatMap(({ fields }) => fields?.[name] ?? []);
    return (body, site) => read(body, site, this.problem);
  }

  /** Those that take part in a stage. */
  componentsIn({ regime }: StageSpec): Component[] {
    return this.components.filter((component) => regime.deforms || !this.mechanical.has(component));
  }

  /** Every term of a step, on spaces that have been laid. They add their fields to `unknowns`. */
  terms(stage: StageSpec, unknowns: Unknowns): Term[] {
    const setting = { problem: this.problem, unknowns, stage, bodies: this.activeBodies(), joined: this.joined };
    const components = this.componentsIn(stage);
    return [
      ...[...this.activeSpaces().values()].flatMap((bodies) =>
        components.flatMap((one) => one.fieldTerms?.(bodies, setting) ?? []),
      ),
      ...components.flatMap((one) => one.terms?.(setting) ?? []),
    ];
  }

  readonly substanceOf = (spec: MaterialSpec): Substance => {
    const substance = this.substances.get(spec) ?? {
      spec,
      law: createMaterial(spec, this.problem.strain, this.parts.materials),
    };
    this.substances.set(spec, substance);
    return substance;
  };

  /** For fits and corrections with one unknown per node. */
  readonly scalarSystem = (owner: object = this): SparseSystem => {
    const system = this.scalars.get(owner) ?? this.backend.createSystem('direct');
    this.scalars.set(owner, system);
    return system;
  };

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

  /** Everything that moves with the bodies, their own surfaces apart. */
  followers(): Surface[] {
    const regions = this.conditions.flatMap((condition) =>
      condition.timing.phase === 'over' ? [] : condition.followers(),
    );
    return [...regions, ...this.markers()];
  }

  /** Those of the followers that belong to no condition. */
  markers(): Surface[] {
    return [...this.tracers.keys(), ...this.components.flatMap((component) => component.surfaces?.() ?? [])];
  }

  archive(archive: Archive): void {
    for (const body of this.bodies) archiveBody(body, archive.of('body', ...namesOf(body)));
    for (const body of this.bodies)
      if (body === this.bodies.find(({ space }) => space === body.space))
        body.space.archive(archive.of('space', ...namesOf(body)));
    for (const condition of this.conditions)
      condition.archive(archive.of('condition', condition.timing.stage.name, condition.spec.name));
    for (const [tracer, probe] of this.tracers) tracer.archive(archive.of('tracer', probe, ...namesOf(tracer.body)));
    for (const component of this.components) component.archive?.(archive.of('component', component.name ?? ''));
  }

  dispose(): void {
    for (const system of this.scalars.values()) system.dispose();
  }

  private attach(condition: Condition): void {
    const { spec } = condition;
    this.conditions.push(condition);
    const candidates = this.bodies.filter((body) => spec.body === undefined || spec.body === body.spec.name);
    const reached = candidates.filter((body) => condition.attach(body));
    const taken = this.components.some((component) => component.takes?.(spec));
    if (reached.length > 0 || taken || !spec.where || this.components.some((one) => one.attach?.(condition))) return;
    throw nothingPicked(spec.where, candidates.length > 0 ? candidates : this.bodies);
  }
}

/** A material's state is one column. Beside it goes the place of each part, by which it is put back. */
export function archiveBody(body: Body, archive: Archive): void {
  body.archive(archive);
  const { sites, substance } = body;
  if (!body.active || sites.state.length === 0) return;
  const width = sites.widths.state;
  const sources: number[] = [];
  for (const [part, size] of Object.entries(substance.law.state)) {
    const first = archive.within('material').number(`${part} (${size})`, sources.length);
    sources.push(...indices(size).map((i) => first + i));
  }
  if (!archive.restoring) return;
  const stored = sites.state;
  resetColumn(sites, 'state', sources.length);
  for (let site = 0, at = 0; site < sites.count; site++)
    for (const source of sources) sites.state[at++] = source < width ? stored[width * site + source] : 0;
}
