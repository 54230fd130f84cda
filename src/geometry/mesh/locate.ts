import type { Point } from '../types.ts';
import { ElementBins } from './bins.ts';
import { ElementMap } from './element-map.ts';
import type { MeshElements, MeshLocation, ReferenceElement } from './types.ts';

/** Local coordinates this far outside an element are rounding. */
const LOCAL_ROUNDING = 1e-12;
const MOST_SWEEPS = 50;

/** The local directions of the edges. Moves along them reach every point of every face. */
// prettier-ignore
const DIRECTIONS: Point[] = [[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, -1, 0], [1, 0, -1], [0, 1, -1]];

/** Work space only: nothing in it outlives a call. */
const map = new ElementMap();

export function positionIn(mesh: MeshElements, element: number, local: Point): Point {
  map.evaluateAt(mesh, element, local);
  return map.position();
}

/** The local coordinates of a point in or near an element. Where its map cannot be inverted, those of the nearest point. */
export function localIn(mesh: MeshElements, element: number, point: Point): Point {
  if (!map.invert(mesh, element, point)) approach(mesh, element, point);
  return foundLocal();
}

/** Finds the element that holds a point. */
export class MeshLocator {
  private readonly bins: ElementBins;

  constructor(private readonly mesh: MeshElements) {
    this.bins = new ElementBins(mesh);
  }

  /** A point outside the mesh by up to `tolerance`, or by rounding, gets the nearest location inside. */
  locate(point: Point, tolerance: number, hint?: number): MeshLocation | undefined {
    const { mesh, bins } = this;
    if (hint !== undefined && hint >= 0 && this.holds(hint, point)) return { element: hint, local: foundLocal() };
    const bin = bins.binOf(point);
    for (let i = bins.start[bin]; i < bins.start[bin + 1]; i++) {
      const element = bins.elements[i];
      if (this.holds(element, point)) return { element, local: foundLocal() };
    }

    let reach = tolerance + bins.rounding;
    let nearest: MeshLocation | undefined;
    for (const element of bins.near(point, reach)) {
      const distance = approach(mesh, element, point);
      if (distance <= reach) {
        reach = distance;
        nearest = { element, local: foundLocal() };
      }
    }
    return nearest;
  }

  /** The location on each side of a slit: elements that meet at the point without sharing a node there. */
  locateSides(point: Point, tolerance: number): MeshLocation[] {
    const { mesh, bins } = this;
    const first = this.locate(point, tolerance);
    if (!first) return [];
    const reach = tolerance + bins.rounding;
    const sides = new Map([[leadingNodes(mesh, first), first]]);
    for (const element of bins.near(point, reach)) {
      if (approach(mesh, element, point) > reach) continue;
      const side = { element, local: foundLocal() };
      const nodes = leadingNodes(mesh, side);
      if (![...sides.keys()].some((known) => known.some((node) => nodes.includes(node)))) sides.set(nodes, side);
    }
    return [...sides.values()];
  }

  private holds(element: number, point: Point): boolean {
    if (!this.bins.reaches(element, point, 0) || !map.invert(this.mesh, element, point)) return false;
    const xi = map.local[0];
    const eta = map.local[1];
    const zeta = map.local[2];
    const outside = this.mesh.types[element].simplex
      ? Math.max(-xi, -eta, -zeta, xi + eta + zeta - 1)
      : Math.max(Math.abs(xi), Math.abs(eta), Math.abs(zeta)) - 1;
    return outside <= LOCAL_ROUNDING;
  }
}

/** The nodes whose shape functions are at least half the greatest at a location. */
function leadingNodes({ types, start, connectivity }: MeshElements, { element, local }: MeshLocation): number[] {
  const { nodeCount, evaluate } = types[element];
  const shapes = new Float64Array(4 * nodeCount);
  evaluate(...local, shapes, 0);
  const greatest = Math.max(...shapes.subarray(0, nodeCount));
  return [...connectivity.subarray(start[element], start[element + 1])].filter((_, a) => shapes[a] > greatest / 2);
}

function foundLocal(): Point {
  return [map.local[0], map.local[1], map.local[2]];
}

/** Leaves `map` at the element's nearest point to `point`, and returns the distance. */
function approach(mesh: MeshElements, element: number, point: Point): number {
  const type = mesh.types[element];
  const { local, tangents } = map;
  if (map.invert(mesh, element, point)) clamp(type, local);
  else map.centre(mesh, element);
  const directions = DIRECTIONS.slice(0, type.simplex ? 6 : 3).filter((way) => type.dimension === 3 || way[2] === 0);

  for (let sweep = 0, moved = 1; sweep < MOST_SWEEPS && moved > LOCAL_ROUNDING; sweep++) {
    moved = 0;
    for (const direction of directions) {
      map.evaluate(mesh, element);
      let along = 0;
      let squared = 0;
      for (let axis = 0; axis < 3; axis++) {
        const way =
          direction[0] * tangents[axis] + direction[1] * tangents[3 + axis] + direction[2] * tangents[6 + axis];
        along += way * map.gap(point, axis);
        squared += way * way;
      }
      const step = squared > 0 ? longestStep(type, local, direction, along / squared) : 0;
      for (let axis = 0; axis < 3; axis++) local[axis] += step * direction[axis];
      moved += Math.abs(step);
    }
  }
  map.evaluate(mesh, element);
  return Math.hypot(map.gap(point, 0), map.gap(point, 1), type.dimension === 3 ? map.gap(point, 2) : 0);
}

function clamp(type: ReferenceElement, local: Float64Array): void {
  for (let axis = 0; axis < 3; axis++) local[axis] = Math.max(type.simplex ? 0 : -1, Math.min(1, local[axis]));
  const sum = local[0] + local[1] + local[2];
  if (type.simplex && sum > 1) for (let axis = 0; axis < 3; axis++) local[axis] /= sum;
}

/** As much of a step as stays inside the element. */
function longestStep(type: ReferenceElement, local: Float64Array, direction: Point, step: number): number {
  const sign = Math.sign(step);
  let length = Math.abs(step);
  for (let axis = 0; axis < 3; axis++) {
    if (sign * direction[axis] < 0) length = Math.min(length, local[axis] + (type.simplex ? 0 : 1));
    if (sign * direction[axis] > 0) length = Math.min(length, 1 - local[axis]);
  }
  if (type.simplex && sign * (direction[0] + direction[1] + direction[2]) > 0) {
    length = Math.min(length, 1 - local[0] - local[1] - local[2]);
  }
  return sign * Math.max(length, 0);
}
