import { areaNormal, cornersOf, facetCount } from '../../geometry/facets.ts';
import type { Point, Solid } from '../../geometry/types.ts';
import { add, AXES, dot, perAxis, pointAt, scale, subtract, unit } from '../../geometry/vector.ts';
import type { BodySpec } from '../../problem/types.ts';
import type { Archive } from '../../spaces/archive.ts';
import { toleranceOf } from '../../spaces/body.ts';
import { turnBy } from '../conditions/prescribed-motion.ts';
import { Outside } from './outside.ts';
import { ridgesOf, type RidgePoint } from './ridges.ts';
import type { Place } from './skin.ts';
import { blend, bulge } from './smoothing.ts';

/** A rigid motion from the initial configuration. */
export class Pose {
  constructor(
    /** Where the three axes point, and where the origin lies. */
    readonly axes: readonly Point[] = AXES,
    readonly origin: Point = [0, 0, 0],
  ) {}

  direction(initial: Point): Point {
    return blend(this.axes, initial);
  }

  position(initial: Point): Point {
    return add(this.origin, this.direction(initial));
  }

  initialDirection(direction: Point): Point {
    return perAxis((axis) => dot(this.axes[axis], direction));
  }

  initialPosition(position: Point): Point {
    return this.initialDirection(subtract(position, this.origin));
  }

  shifted(by: Point): Pose {
    return new Pose(this.axes, add(this.origin, by));
  }

  turned(angle: number, axis: Point, center: Point): Pose {
    return new Pose(
      this.axes.map((direction) => add(direction, turnBy(angle, axis, direction, true))),
      add(this.origin, turnBy(angle, axis, subtract(this.origin, center), true)),
    );
  }

  archive(archive: Archive): Pose {
    const values = archive.array('pose', Float64Array.from([...this.axes, this.origin].flat()));
    return new Pose([pointAt(values, 0), pointAt(values, 3), pointAt(values, 6)], pointAt(values, 9));
  }
}

/** A shape with no mass, and where it has got to. */
export class RigidBody {
  readonly outside: Outside;
  readonly ridges: readonly RidgePoint[];
  readonly centroid: Point;
  active: boolean;
  pose = new Pose();
  /** Before the last step, and when displacements were last reset. */
  previous = new Pose();
  datum = new Pose();
  /** The sum of its translations, which carry the centres of its rotations along, and the last of them. */
  travel: Point = [0, 0, 0];
  lastShift: Point = [0, 0, 0];
  /** One over the duration of the last step, if that was dynamic. */
  rate = 0;
  /** Gained from a prescribed acceleration. */
  speed: Point = [0, 0, 0];

  /** `cell` is the size of the smallest cell or element that it may touch. */
  constructor(
    readonly spec: BodySpec,
    /** In the initial configuration. */
    readonly solid: Solid,
    cell: number,
  ) {
    this.outside = new Outside(solid.facets);
    this.ridges = ridgesOf(solid.facets, cell / 2, toleranceOf(solid));
    this.centroid = centroidOf(solid);
    this.active = spec.active;
  }

  /** On the true surface in the initial configuration, which is smooth where the shape is. */
  spotAt({ facet, weights }: Place): { position: Point; normal: Point } {
    const { facets } = this.solid;
    const [corners, normals] = [cornersOf(facets, facet), cornersOf(facets, facet, facets.normals)];
    const normal = unit(blend(normals, weights));
    return { position: add(blend(corners, weights), normal, bulge(corners, normals, weights)), normal };
  }

  displacementOf(initial: Point): Point {
    return subtract(this.pose.position(initial), this.datum.position(initial));
  }

  /** The mean over the last step. */
  velocityOf(initial: Point): Point {
    return scale(subtract(this.pose.position(initial), this.previous.position(initial)), this.rate);
  }

  archive(archive: Archive): void {
    this.active = archive.number('active', Number(this.active)) === 1;
    this.rate = archive.number('rate', this.rate);
    for (const name of ['pose', 'previous', 'datum'] as const) this[name] = this[name].archive(archive.within(name));
    for (const name of ['travel', 'lastShift', 'speed'] as const)
      this[name] = pointAt(archive.array(name, Float64Array.from(this[name])), 0);
  }
}

function centroidOf({ facets, min }: Solid): Point {
  let moment: Point = [0, 0, 0];
  let volume = 0;
  for (let facet = 0; facet < facetCount(facets); facet++) {
    const corners = cornersOf(facets, facet).map((corner) => subtract(corner, min));
    const cone = dot(corners[0], areaNormal(corners));
    moment = add(moment, blend(corners, [1, 1, 1]), cone / (facets.dimension + 1));
    volume += cone;
  }
  return add(min, moment, 1 / volume);
}
