import { InputError } from '../../errors.ts';
import { withinRanges } from '../../geometry/select.ts';
import type { Locus, Point } from '../../geometry/types.ts';
import {
  add,
  AXES,
  cross,
  describePoint,
  distance,
  dot,
  fractionAlong,
  mix,
  norm,
  scale,
  subtract,
  unit,
} from '../../geometry/vector.ts';
import type { Model } from '../../model/model.ts';
import type { BodySpec, ConditionSpec } from '../../problem/types.ts';
import type { Body } from '../../spaces/body.ts';
import { facetsAt } from '../../spaces/region.ts';
import { DISPLACEMENT, INITIAL, NORMAL, STRIDE, Surface } from '../../spaces/surface.ts';
import { createTable } from '../../spaces/table.ts';
import { NORMAL_DIRECTION } from '../conditions/prescribed-motion.ts';
import { supportsInForce, type Support } from '../conditions/support.ts';
import type { Hold } from './embedding.ts';
import { PIN_WIDTH, type Restraint, type Restraints } from './pin.ts';

/** An end lies on a `where` within this share of the truss's length. */
const ON_SUPPORT = 1e-4;
/** Directions less than a degree apart are one, as those of typed coordinates are. */
const ALIGNED = 0.02;

/** An end of a truss, which supports hold while no body does. */
export class TrussEnd {
  readonly hold: Hold;
  private readonly model: Model;
  private readonly initial: Point;
  private readonly other: Point;
  private readonly normals = new Map<Support, Point | undefined>();

  constructor(model: Model, truss: Body, nodes: readonly Point[], node: number) {
    const facets = createTable({ host: 1, parent: 1, corners: STRIDE, state: PIN_WIDTH }, 1);
    facets.corners.set(nodes[node], INITIAL);
    this.model = model;
    this.initial = nodes[node];
    this.other = nodes[nodes.length - 1 - node];
    this.hold = { node, markers: new Surface(truss, 1, facets), row: 0 };
    const { spec } = truss;
    const picked = model.problem.stages.flatMap(({ conditions }) =>
      conditions.flatMap((each) => endsPicked(each, [spec])),
    );
    const onAxis = model.frame.axisymmetric && this.initial[0] === 0;
    if (onAxis || picked.some(({ initial }) => distance(initial, this.initial) < distance(initial, this.other))) return;
    if (model.bodies.some(({ solid, tolerance }) => solid.contains(this.initial, tolerance))) return;
    throw new InputError(
      `the truss "${spec.name}" lies outside every body of points or elements at ${describePoint(this.initial, model.frame.dimension)}`,
      'Put each of its ends in such a body, on its surface, or on a support.',
      spec.shape.place,
    );
  }

  /** What the supports in force hold, the later ones first, and what neither they nor the truss do. */
  restraints(): Restraints {
    const basis: Point[] = [];
    const across = (vector: Point): Point => basis.reduce((left, known) => add(left, known, -dot(left, known)), vector);
    const adds = (vector: Point): boolean => norm(across(vector)) > ALIGNED && basis.push(unit(across(vector))) > 0;
    const held: Restraint[] = [];
    for (const support of supportsInForce(this.model).reverse()) {
      const normal = this.normalOn(support);
      if (!normal) continue;
      for (const direction of support.motion.directions) {
        const along = direction === NORMAL_DIRECTION ? normal : AXES[direction];
        if (adds(along)) held.push({ support, direction, along, normal });
      }
    }
    const axis = unit(subtract(this.initial, this.other));
    const slides = adds(axis);
    const loose = AXES.slice(0, this.model.frame.dimension).flatMap((each) => (adds(each) ? basis.slice(-1) : []));
    return { held, loose, axis: slides ? undefined : axis };
  }

  /** Whether a support holds it other than across the truss. */
  isHeld(): boolean {
    const axis = unit(subtract(this.initial, this.other));
    return this.restraints().held.some(({ along }) => Math.abs(dot(along, axis)) > ALIGNED);
  }

  slides(): boolean {
    return !this.restraints().axis;
  }

  /** A truss is put in straight, beside the body as that has moved. */
  startBeside(next: Hold | undefined): void {
    const moved = next?.markers.corner(next.row, 0, DISPLACEMENT) ?? [0, 0, 0];
    const shift = this.restraints().loose.reduce<Point>((sum, along) => add(sum, along, dot(along, moved)), [0, 0, 0]);
    this.hold.markers.facets.corners.set(shift, DISPLACEMENT);
  }

  describe(): string {
    return `the end of the truss "${this.hold.markers.body.spec.name}" at ${describePoint(this.initial, this.model.frame.dimension)}`;
  }

  /** Undefined unless the support picks it: by its place, or on a face of a body that has gone or is yet to come. */
  private normalOn(support: Support): Point | undefined {
    const { initial, normals } = this;
    if (!normals.has(support)) {
      const onFaces = (support.spec.where && !support.spec.body && !support.tie ? this.model.bodies : []).flatMap(
        (body) =>
          facetsAt(body.surface, initial)
            .filter((facet) => support.covers(body, body.surface.facets.parent[facet], initial))
            .map((facet) => unit(body.surface.centre(facet, NORMAL))),
      );
      normals.set(support, normalAt(support.spec, this.hold.markers.body.spec.name, initial, this.other) ?? onFaces[0]);
    }
    return normals.get(support);
  }
}

/** The ends of trusses that lie where a support acts. */
export function endsPicked(spec: ConditionSpec, bodies: readonly BodySpec[]): { initial: Point; normal: Point }[] {
  return bodies.flatMap(({ name, shape }) =>
    (shape.kind === 'line' ? [shape.from, shape.to] : []).flatMap((initial, i, ends) => {
      const normal = normalAt(spec, name, initial, ends[1 - i]);
      return normal ? [{ initial, normal }] : [];
    }),
  );
}

/** That of a support at an end that it picks, pointing away from the truss. Where it has none, the truss's own direction. */
function normalAt(
  { where, body, quantity }: ConditionSpec,
  truss: string,
  end: Point,
  other: Point,
): Point | undefined {
  const outward = subtract(end, other);
  const near = ON_SUPPORT * norm(outward);
  const isSupport = ['displacement', 'rotation', 'acceleration'].includes(quantity.kind);
  if (!isSupport || !where || (body ?? truss) !== truss || !withinRanges(where, ...end, near)) return undefined;
  const planes = AXES.filter((_, axis) => where.ranges[axis] && where.ranges[axis][0] === where.ranges[axis][1]);
  const [away, normal] = where.locus
    ? offsetFrom(where.locus, end, outward)
    : [0, planes.length === 1 ? planes[0] : outward];
  return Math.abs(away) > near ? undefined : scale(unit(normal), dot(normal, outward) < 0 ? -1 : 1);
}

/** How far a point is from a locus, and the normal there. That of a line is the one nearest to `outward`. */
function offsetFrom(locus: Locus, point: Point, outward: Point): [number, Point] {
  if (locus.kind === 'plane') return [dot(subtract(point, locus.point), unit(locus.normal)), locus.normal];
  if (locus.kind === 'wall') return [point[locus.axis] - locus.at, AXES[locus.axis]];
  if (locus.kind === 'group' || locus.kind === 'spline') return [Infinity, outward];
  const foot = 'center' in locus ? locus.center : mix(locus.from, locus.to, fractionAlong(locus.from, locus.to, point));
  if (locus.kind !== 'line') return [distance(point, foot) - locus.radius, subtract(point, foot)];
  const along = subtract(locus.to, locus.from);
  return [distance(point, foot), cross(along, cross(outward, along))];
}
