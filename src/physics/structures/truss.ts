import { InputError } from '../../errors.ts';
import type { Point, Solid } from '../../geometry/types.ts';
import { boundsOf, distance, mix, pointAt } from '../../geometry/vector.ts';
import { materialAfter } from '../../model/bodies.ts';
import { namesOf, type Setting } from '../../model/condition.ts';
import { archiveBody, type Model } from '../../model/model.ts';
import type { Component, ProbeReader } from '../../model/physics.ts';
import { comesToRest, followsMotion } from '../../problem/regime.ts';
import type { BodySpec, ConditionSpec, ProbeSpec, StageSpec } from '../../problem/types.ts';
import type { BodyFrame } from '../../results/types.ts';
import type { Archive } from '../../spaces/archive.ts';
import { Body } from '../../spaces/body.ts';
import { interpolate } from '../../spaces/patches.ts';
import { createSites } from '../../spaces/sites.ts';
import type { Space } from '../../spaces/space.ts';
import { DATUM, DISPLACEMENT, type Surface } from '../../spaces/surface.ts';
import { createTable } from '../../spaces/table.ts';
import type { Term } from '../../terms/term.ts';
import { gravitiesOn } from '../conditions/gravity.ts';
import { enterMaterial, renewMaterial, setMass } from '../solid/initial-state.ts';
import { NODE_RATES, type TrussNodes } from './bar-inertia.ts';
import { Embedding, type Hold } from './embedding.ts';
import { endsPicked, TrussEnd } from './truss-ends.ts';
import { divideLine } from './truss-line.ts';
import { trussFrame, trussProbe, type TrussView } from './truss-output.ts';
import { trussTerms } from './truss-terms.ts';

/** A bar that moves with the bodies around it. */
export class Truss implements Component {
  readonly name: string;
  private readonly model: Model;
  private readonly embedding: Embedding;
  /** Its segments, as sites whose x axis lies along the bar. */
  private readonly body: Body;
  private readonly ends: TrussEnd[];
  private state: TrussNodes;

  constructor(model: Model, spec: BodySpec) {
    checkInitialStress(spec);
    const hosts = model.bodies.filter(({ origin }) => !origin);
    const nodes = divideLine(spec, hosts);
    const sites = createSites(nodes.length - 1);
    nodes.slice(1).forEach((node, site) => sites.initial.set(mix(nodes[site], node, 0.5), 3 * site));
    this.name = `truss ${spec.name}`;
    this.model = model;
    this.embedding = new Embedding(model, nodes, hosts);
    this.body = new Body(
      spec,
      hosts[0].space,
      model.substanceOf(materialAfter([], spec)),
      lineSolid(nodes, hosts[0]),
      sites,
    );
    this.state = createTable({ velocity: 3, acceleration: 3, pseudoAcceleration: 3, mass: 1 }, nodes.length);
    this.ends = [0, nodes.length - 1].map((node) => new TrussEnd(model, this.body, nodes, node));
    model.trusses.push(this.body);
    model.equip(this.body);
    this.setVelocity();
    this.fit();
  }

  terms(setting: Setting): Term[] {
    const { body, model } = this;
    const { stages } = model.problem;
    const gravities = gravitiesOn(body, model.conditionsInForce());
    const wasMoving = followsMotion(stages, setting.stage);
    return trussTerms(body, this.state, this.holds(), this.ends, gravities, setting, wasMoving);
  }

  surfaces(): Surface[] {
    return this.embedding.markers;
  }

  takes(spec: ConditionSpec): boolean {
    const { body, quantity, place } = spec;
    if (body !== this.body.spec.name || endsPicked(spec, [this.body.spec]).length > 0) return false;
    if (quantity.kind === 'gravity') return true;
    throw new InputError(
      `\`${quantity.kind}\` cannot act on the truss "${body}", which moves with the bodies around it`,
      'Apply it to the body that holds the truss there. A support may also pick an end of the truss with `where`.',
      place,
    );
  }

  enter(stage: StageSpec): void {
    const { body, model } = this;
    const { name } = body.spec;
    const { stages } = model.problem;
    const index = stages.indexOf(stage);
    const wasActive = index > 0 && !stage.activate.includes(name);
    if (stage.resetDisplacement) for (const markers of this.allMarkers()) markers.resetDisplacement();
    if (body.active) this.checkHolds(stage, wasActive);
    if (stage.activate.includes(name) || (followsMotion(stages, stage) && comesToRest(stage)))
      for (const rate of NODE_RATES) this.state[rate].fill(0);
    if (stage.activate.includes(name)) {
      renewMaterial(body, model);
      if (body.spec.initial.velocity) this.setVelocity();
    }
    this.fit();
    enterMaterial(body, stage, !wasActive);
  }

  afterStep(): void {
    this.follow();
  }

  probe(spec: ProbeSpec): ProbeReader | undefined {
    if (spec.body !== this.body.spec.name || spec.kind !== 'at') return undefined;
    return trussProbe(spec, this.embedding.nodes, this.model.localField(spec.field), () => this.view());
  }

  frames(): BodyFrame[] {
    const view = this.view();
    return view ? [trussFrame(view, this.embedding.nodes, this.model.problem)] : [];
  }

  motions(nodalOf: (space: Space) => Float64Array): { name: string; values: Float64Array }[] {
    const holds = this.holds();
    if (holds.length === 0) return [];
    const moves = new Map(
      this.embedding.markers
        .filter(({ body, count }) => body.active && count > 0)
        .map((markers) => {
          const { body } = markers;
          return [markers, interpolate(body.space.chartShapes(body, markers.anchors()), nodalOf(body.space), 3)];
        }),
    );
    const all = this.embedding.spread(holds, ({ markers, row }) => pointAt(moves.get(markers) ?? [0, 0, 0], 3 * row));
    return [{ name: this.body.spec.name, values: all.slice(3 * holds[0].node, 3 * holds[holds.length - 1].node + 3) }];
  }

  archive(archive: Archive): void {
    archiveBody(this.body, archive);
    this.state = archive.table('nodes', this.state);
    for (const markers of this.embedding.markers) markers.archive(archive.of('markers', ...namesOf(markers.body)));
    this.ends.forEach(({ hold }, i) => hold.markers.archive(archive.within(i ? 'last end' : 'first end')));
  }

  private allMarkers(): Surface[] {
    return [...this.embedding.markers, ...this.ends.map(({ hold }) => hold.markers)];
  }

  /** Refuses a truss that begins with nothing to hold it, and removes one that has lost all that did. */
  private checkHolds(stage: StageSpec, wasActive: boolean): void {
    const { body, model, embedding, ends } = this;
    const { name } = body.spec;
    const { stages } = model.problem;
    const holds = this.holds();
    const isHost = (other: string): boolean => embedding.markers.some(({ body }) => body.spec.name === other);
    const loose = ends.filter(({ hold }) => !holds.some(({ node }) => node === hold.node));
    const remedy = 'let each end lie in an active body, or on a support that holds it along the truss';
    const dug = wasActive && stage.deactivate.some(isHost);
    // Reinforcement may wait for its fill.
    const waits =
      !stage.activate.includes(name) &&
      stages.slice(stages.indexOf(stage) + 1).some(({ activate }) => activate.some(isHost));
    const inBodies = holds.filter(({ markers }) => markers.body !== body);
    if ((dug && inBodies.length === 0) || (holds.length === 0 && wasActive && !waits)) {
      body.active = false;
      model.notes.push(`the truss "${name}" is removed in the stage "${stage.name}", where nothing holds it any more`);
    } else if (holds.length === 0 && waits) {
      model.notes.push(`no active body holds the truss "${name}", so it carries nothing`);
    } else if (holds.length === 0) {
      const free = loose.find(({ hold }) => !embedding.holds().some(({ node }) => node === hold.node)) ?? ends[0];
      throw new InputError(
        `nothing holds ${free.describe()} in the stage "${stage.name}"`,
        `Activate it later, or ${remedy}.`,
        body.spec.shape.place,
      );
    } else if (!wasActive && !waits) {
      for (const end of loose)
        model.warnings.push(`nothing holds ${end.describe()}, so what sticks out there is left out: ${remedy}`);
    }
    for (const end of ends.filter(({ hold }) => body.active && holds.includes(hold))) {
      if (!wasActive) end.startBeside(inBodies.at(end.hold.node === 0 ? 0 : -1));
      if (end.slides())
        model.warnings.push(
          `${end.describe()} can slide on its support, so no force reaches it: hold it in every direction`,
        );
    }
  }

  private holds(): Hold[] {
    if (!this.body.active) return [];
    const inBodies = this.embedding.holds();
    const supported = this.ends.filter((end) => !inBodies.some(({ node }) => node === end.hold.node) && end.isHeld());
    const holds = [...inBodies, ...supported.map(({ hold }) => hold)].sort((a, b) => a.node - b.node);
    return holds.length > 1 ? holds : [];
  }

  /** Unless it has a velocity of its own, it starts with that of the bodies around it. */
  private setVelocity(): void {
    for (const { node, markers } of this.embedding.holds()) {
      const [x, y, z] = this.embedding.nodes[node];
      const velocity = this.body.spec.initial.velocity ?? markers.body.spec.initial.velocity;
      const variables = { ...this.body.variablesAt(0), x, y, z };
      velocity?.forEach((component, i) => (this.state.velocity[3 * node + i] = component?.at(variables) ?? 0));
    }
  }

  /** Sets volumes and masses. What sticks out beyond the last body that holds it has none. */
  private fit(): void {
    const { body, state } = this;
    const { nodes } = this.embedding;
    const holds = this.holds();
    const eachSegment = (visit: (site: number, first: number, last: number) => void): void =>
      holds.slice(1).forEach(({ node: last }, i) => {
        for (let site = holds[i].node; site < last; site++) visit(site, holds[i].node, last);
      });
    body.sites.initialVolume.fill(0);
    eachSegment(
      (site) => (body.sites.initialVolume[site] = (body.spec.area ?? 0) * distance(nodes[site], nodes[site + 1])),
    );
    setMass(body, this.model.problem);
    state.mass.fill(0);
    eachSegment((site, ...ends) => ends.forEach((node) => (state.mass[node] += body.sites.mass[site] / 2)));
    this.follow();
  }

  /** Gives the segments the motion of their nodes, and the ends theirs, for a support to take over. */
  private follow(): void {
    const view = this.view();
    if (!view) return;
    for (const { hold } of this.ends.filter(({ hold }) => [view.first, view.last].includes(hold.node))) {
      hold.markers.facets.corners.set(pointAt(view.displacement, 3 * hold.node), DISPLACEMENT);
      hold.markers.facets.corners.set(pointAt(view.datum, 3 * hold.node), DATUM);
    }
    for (const name of ['displacement', 'datum', 'velocity'] as const)
      this.body.sites[name].forEach((_, i, values) => (values[i] = (view[name][i] + view[name][i + 3]) / 2));
  }

  private view(): TrussView | undefined {
    const { embedding } = this;
    const holds = this.holds();
    if (holds.length === 0) return undefined;
    return {
      body: this.body,
      first: holds[0].node,
      last: holds[holds.length - 1].node,
      displacement: embedding.spread(holds, ({ markers, row }) => markers.corner(row, 0, DISPLACEMENT)),
      datum: embedding.spread(holds, ({ markers, row }) => markers.corner(row, 0, DATUM)),
      velocity: embedding.spread(holds, ({ node }) => pointAt(this.state.velocity, 3 * node)),
    };
  }
}

function checkInitialStress(spec: BodySpec): void {
  if (!spec.initial.stress?.slice(1).some(Boolean)) return;
  throw new InputError(
    `the truss "${spec.name}" carries stress only along its length`,
    'Give that stress as `xx`, whichever way the truss lies.',
    spec.placeOf('initial', 'stress'),
  );
}

/** A line has no surface and no inside. */
function lineSolid(nodes: readonly Point[], { space }: Body): Solid {
  const [corners, normals] = [new Float64Array(0), new Float64Array(0)];
  const facets = { dimension: space.frame.dimension, corners, normals, groups: new Map<string, Int32Array>(), sag: 0 };
  return { ...boundsOf(nodes.flat()), facets, contains: () => false };
}
