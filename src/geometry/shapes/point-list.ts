import { InputError } from '../../errors.ts';
import type { Dimension, Point, Seeds, Shape } from '../types.ts';
import {
  add,
  AXES,
  type Bounds,
  boundsOf,
  mix,
  describePoint,
  distance,
  dot,
  dualBasis,
  norm,
  perAxis,
  pointAt,
  scale,
  subtract,
  unit,
} from '../vector.ts';
import { boxUnion, hasGaps } from './box-union.ts';
import { fillVoxels, fitVolume } from './cloud.ts';
import { flatFace, snap, type Surface } from './surface.ts';

type PointShape = Extract<Shape, { kind: 'points' }>;

/** Files round their numbers: a point this near a lattice site, against the spacing, is on it. */
const SLACK = 0.01;

/** Each point's box, in the coordinates of a frame. */
interface Layout {
  boxes: Bounds[];
  position(local: Point): Point;
  /** Where the boxes are only voxels that stand for scattered points: the volume of these. */
  volume?: number;
}

export function pointSeeds({ points, spacing, file, place }: PointShape, dimension: Dimension): Seeds {
  const centroids = points.positions;
  if (centroids.length === 0) throw new InputError(`${file} holds no points.`, 'List one point a line.', place);
  if (!points.volumes && !(spacing !== undefined && spacing > 0)) {
    throw new InputError(
      `${file} holds no volumes.`,
      'Give `spacing`, the distance between points, above zero.',
      place,
    );
  }
  if (points.volumes && spacing !== undefined) {
    throw new InputError(`${file} holds volumes, so \`spacing\` has no use.`, 'Remove `spacing`.', place);
  }
  const volumes = points.volumes ?? new Float64Array(centroids.length / 3).fill((spacing ?? 0) ** dimension);
  volumes.forEach((volume, i) => {
    const fault = !(volume > 0)
      ? `has the volume ${volume}`
      : dimension === 2 && centroids[3 * i + 2] !== 0
        ? 'has a z'
        : '';
    if (!fault) return;
    throw new InputError(
      `Point ${i + 1} of ${file}, at ${describePoint(pointAt(centroids, 3 * i), 3)}, ${fault}.`,
      'Every point needs a volume above zero, and in a plane model z = 0.',
      place,
    );
  });
  return { centroids, volumes };
}

/** The surface of the union of the points' boxes. On a turned or sheared lattice, the boxes are its cells. */
export function pointSurface(seeds: Seeds, dimension: Dimension): Surface {
  const { boxes, position, volume } = layOut(seeds, dimension);
  const facets = boxUnion(boxes, dimension);
  const fitted = volume ? fitVolume(facets, volume, dimension) : facets;
  return { faces: fitted.map((corners) => flatFace(corners.map(position))), sag: 0 };
}

export function pointBounds(seeds: Seeds, dimension: Dimension): Bounds {
  const { boxes, position } = layOut(seeds, dimension);
  const origin = position([0, 0, 0]);
  const steps = AXES.map((axis) => subtract(position(axis), origin));
  const ends = new Float64Array(6 * boxes.length);
  boxes.forEach(({ min, max }, i) => {
    const center = position(mix(min, max, 0.5));
    const reach = perAxis((axis) =>
      steps.reduce((sum, step, j) => sum + (Math.abs(step[axis]) * (max[j] - min[j])) / 2, 0),
    );
    ends.set(subtract(center, reach), 6 * i);
    ends.set(add(center, reach), 6 * i + 3);
  });
  return boundsOf(ends);
}

function layOut({ centroids, volumes }: Seeds, dimension: Dimension): Layout {
  const points = Array.from(volumes, (_, i) => pointAt(centroids, 3 * i));
  const side = (volume: number): number => (dimension === 2 ? Math.sqrt(volume) : Math.cbrt(volume));
  const cube = (center: Point, size: number): Point[] =>
    [-0.5, 0.5].map((half) => perAxis((axis) => (axis < dimension ? center[axis] + half * size : 0)));
  const cellsAt = (sites: Point[]): Bounds[] => sites.map((site) => cube(site, 1)).map(([min, max]) => ({ min, max }));

  if (volumes.every((volume) => Math.abs(volume / volumes[0] - 1) < SLACK)) {
    const origin = points[0];
    const offsets = points.map((point) => subtract(point, origin));
    // Programs write lattices row by row, so the file's order shows the rows. Failing that, the nearest points do.
    const guesses = [
      () => AXES.slice(0, dimension).map((axis) => scale(axis, side(volumes[0]))),
      () => rowSteps(offsets, dimension),
      () =>
        rowSteps(
          offsets.toSorted((a, b) => norm(a) - norm(b)),
          dimension,
        ),
    ];
    for (const guess of guesses) {
      const steps = [...guess(), AXES[2]].slice(0, 3);
      if (steps.length < 3) continue;
      if (dualBasis(steps).determinant < 0) steps[0] = scale(steps[0], -1);
      const sites = latticeSites(offsets, steps, volumes[0]);
      if (!sites) continue;
      return {
        boxes: cellsAt(sites),
        position: (local) =>
          add(
            origin,
            steps.map((step, axis) => scale(step, local[axis])).reduce((sum, part) => add(sum, part)),
          ),
      };
    }
  }

  // Close the cracks that rounding leaves, but never by so much that many small steps could swallow a box.
  const smallest = side(volumes.reduce((least, volume) => Math.min(least, volume)));
  const crack = smallest * Math.min(SLACK / 10, 1 / (4 * points.length ** (1 - 1 / dimension)) / 10);
  const ends = snap(
    points.flatMap((point, i) => cube(point, side(volumes[i]))),
    crack,
  );
  const boxes = points.map((_, i) => ({ min: ends[2 * i], max: ends[2 * i + 1] }));
  if (!hasGaps(boxes, dimension)) return { boxes, position: (local) => local };
  const { sites, origin, size } = fillVoxels(points, volumes.map(side), dimension);
  const volume = volumes.reduce((sum, part) => sum + part) / size ** dimension;
  return { boxes: cellsAt(sites), position: (local) => add(origin, local, size), volume };
}

/** The first offsets that point in independent directions, each measured again over its whole row. */
function rowSteps(offsets: Point[], dimension: Dimension): Point[] {
  const steps: Point[] = [];
  const directions: Point[] = [];
  for (const offset of offsets) {
    const rest = directions.reduce((left, direction) => subtract(left, scale(direction, dot(left, direction))), offset);
    if (norm(rest) <= 10 * SLACK * norm(offset)) continue;
    directions.push(unit(rest));
    let step = offset;
    let farthest = 1;
    for (const other of offsets) {
      const count = Math.round(dot(other, step) / dot(step, step));
      if (Math.abs(count) <= farthest || distance(other, scale(step, count)) > SLACK * norm(step)) continue;
      step = scale(other, 1 / count);
      farthest = Math.abs(count);
    }
    if (steps.push(step) === dimension) break;
  }
  return steps;
}

/** The whole numbers of steps to each point, if all lie on the lattice and its cells have their volume. */
function latticeSites(offsets: Point[], steps: Point[], volume: number): Point[] | undefined {
  const { rows, determinant } = dualBasis(steps);
  if (!(Math.abs(determinant / volume - 1) < SLACK)) return undefined;
  const sites: Point[] = [];
  for (const offset of offsets) {
    const local = perAxis((axis) => dot(rows[axis], offset));
    const site = perAxis((axis) => Math.round(local[axis]));
    if (distance(local, site) > SLACK) return undefined;
    sites.push(site);
  }
  return sites;
}
