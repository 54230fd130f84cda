import * as z from 'zod';
import type { Setting } from '../../model/condition.ts';
import type { Model } from '../../model/model.ts';
import { physics, type Component } from '../../model/physics.ts';
import { valueSchema as value } from '../../problem/schema-geometry.ts';
import { may } from '../../problem/schema.ts';
import type { Archive } from '../../spaces/archive.ts';
import type { Body } from '../../spaces/body.ts';
import { GridSpace } from '../../spaces/grid/grid-space.ts';
import type { MeshSpace } from '../../spaces/mesh/mesh-space.ts';
import type { Sites } from '../../spaces/sites.ts';
import { Surface } from '../../spaces/surface.ts';
import { pickRows, rowsWhere } from '../../spaces/table.ts';
import type { Solution, Step, Term } from '../../terms/term.ts';
import { shareOut } from '../conditions/support.ts';
import { finerSide, Joint } from '../joints/joint.ts';
import { RATES } from '../solid/inertia.ts';
import { pressureName } from '../solid/mixed.ts';
import { initialiseMaterial } from '../solid/site-material.ts';
import { PORE_PRESSURE } from '../water/porosity.ts';
import { Adjacency } from './adjacency.ts';
import { checkConversion, elementsToConvert } from './criteria.ts';
import { pointsOfElements } from './element-points.ts';
import { facesOnPoints, handOver, joinTables } from './passing-surfaces.ts';

const KEYS = {
  body: {
    convert: may(
      z.strictObject({ 'plastic-strain': value, distortion: value, 'fracture-energy': value }).partial(),
      'The limit at which elements become material points.',
    ),
  },
};

/** Elements that become material points. */
export const conversion = physics(KEYS, {
  mechanical: true,
  readBody(entry, spec, given) {
    const limits = entry.get('convert');
    if (!limits.given) return;
    if (spec.method === 'mpm')
      entry.forbid(
        ['convert'],
        'turns elements into points, but this body is of points',
        'Add "method: fem", or remove it.',
      );
    if (!given('grid')) entry.forbid(['convert'], 'needs a grid for the new points', 'Add "grid: { cell: SIZE }".');
    const criterion = limits.oneOf(['plastic-strain', 'distortion', 'fracture-energy']);
    spec.convert = { criterion, limit: limits.get(criterion).positive() };
  },
  create(model) {
    const space = model.bodies.find(({ converted }) => converted)?.space;
    return space ? [new Conversion(model, space as MeshSpace)] : [];
  },
});

/** Turns elements into material points after each step, and bonds those to the elements beside them. */
export class Conversion implements Component {
  readonly name = 'conversion';
  unsettled = false;
  private readonly model: Model;
  private readonly adjacency: Adjacency;
  private readonly converting: { body: Body; converted: Body; joints: Joint[] }[];

  constructor(model: Model, space: MeshSpace) {
    const meshed = model.bodies.filter((body) => body.space === space);
    this.model = model;
    this.adjacency = new Adjacency(space, meshed);
    this.converting = meshed.flatMap((body, i) => {
      const { converted } = body;
      if (!converted) return [];
      checkConversion(model, body.spec);
      model.handovers.push({ from: body.surface, to: converted.surface });
      const joints = meshed.map((partner, j) => {
        const surface = Surface.of(converted, space.frame.dimension, []).withState(1);
        return new Joint(`conversion ${i} ${j}`, [surface], partner, 0);
      });
      return [{ body, converted, joints }];
    });
  }

  terms(setting: Setting): Term[] {
    const cracked = this.converting.some(({ converted }) => cracks(converted) && setting.bodies.includes(converted));
    return [{ couplings: [], kinked: cracked }, ...this.joints().flatMap((joint) => joint.terms(setting))];
  }

  surfaces(): Surface[] {
    return this.joints().flatMap(({ surfaces }) => surfaces);
  }

  enter(): void {
    for (const joint of this.joints()) joint.forgetIfLapsed();
  }

  afterStep({ step }: Solution): boolean {
    const { space } = this.adjacency;
    const batches = (step.stage.regime.undone ? [] : this.converting)
      .map(({ body, converted }) => ({
        body,
        converted,
        elements: body.active ? elementsToConvert(body, space, step) : [],
      }))
      .filter(({ elements }) => elements.length > 0);
    this.unsettled = batches.some(({ converted }) => cracks(converted));
    if (batches.length === 0) return false;
    for (const { body, converted, elements } of batches) this.convert(body, converted, elements, step);
    for (const { body, converted, joints } of this.converting) this.rebond(body, converted, joints);
    shareOut(this.model);
    return true;
  }

  archive(archive: Archive): void {
    for (const joint of this.joints())
      joint.archive(archive.of('joint', joint.surfaces[0].body.spec.name, joint.partner.spec.name));
  }

  private joints(): Joint[] {
    return this.converting.flatMap(({ joints }) => joints);
  }

  private convert(body: Body, converted: Body, elements: readonly number[], step: Step): void {
    const { model, adjacency } = this;
    const { space } = converted;
    const gone = new Set(elements);
    const fresh = pointsOfElements(body, adjacency.space, converted, elements);
    if (space instanceof GridSpace) space.domain?.prepare?.(fresh, space.frame.dimension);
    if (cracks(converted)) crack(converted, fresh, step);
    converted.sites = joinTables(converted.sites, fresh);
    converted.moved = body.moved;
    body.sites = pickRows(
      body.sites,
      rowsWhere(body.sites.count, (site) => !gone.has(body.sites.host[site])),
    );
    // The nodes take these from the points again, the new ones among them.
    for (const name of [...RATES, PORE_PRESSURE, pressureName(converted)]) space.memory.forget(name);
    for (const handover of [...model.handovers, ...model.conditions.flatMap(({ handovers }) => handovers)])
      if (handover.from.body === body) handOver(handover, gone, adjacency);
  }

  /** Lays the faces between a body's points and all remaining elements anew. They close the surface of the points. */
  private rebond(body: Body, converted: Body, joints: readonly Joint[]): void {
    const { adjacency } = this;
    const own = body.remainingElements();
    const faces = rowsWhere(own.length, (element) => !own[element]).flatMap((element) =>
      adjacency.facing({ body, element }),
    );
    for (const joint of joints) {
      const { partner } = joint;
      const remaining = partner.remainingElements();
      const shared = faces.filter((face) => face.body === partner && remaining[face.element]);
      const surface = facesOnPoints(partner, shared, adjacency.space, converted);
      joint.surfaces[0].facets = surface.facets;
      // An open crack has no stiffness to hold the elements to its own shape, as long as it leads.
      joint.leader = cracks(converted) ? 0 : finerSide(surface, partner);
      if (partner !== body) continue;
      const outer = converted.surface.pick(
        rowsWhere(converted.surface.count, (row) => converted.surface.facets.parent[row] >= 0),
      );
      const inner = surface.pick(rowsWhere(surface.count, () => true)).withState(outer.facets.widths.state);
      converted.surface.facets = joinTables(outer.facets, inner.facets);
    }
  }
}

function cracks({ spec }: Body): boolean {
  return spec.convert?.criterion === 'fracture-energy';
}

/** Gives new points the cracked material's state at the strain that they have. */
function crack(converted: Body, fresh: Sites, step: Step): void {
  const { sites } = converted;
  converted.sites = fresh;
  initialiseMaterial(converted, step.duration);
  converted.sites = sites;
}
