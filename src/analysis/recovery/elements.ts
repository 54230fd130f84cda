import type { ReferenceElement, SolidMesh } from '../../geometry/mesh/types.ts';
import type { Point } from '../../geometry/types.ts';
import { add, distance, dot, pointAt, subtract, transform } from '../../geometry/vector.ts';
import { gatherRows } from '../../math/arrays.ts';
import { Spectrum } from '../../math/eigen.ts';
import { orthonormalBasis } from '../../math/polynomial-fit.ts';
import { invert } from '../../math/tensor.ts';
import type { Body } from '../../spaces/body.ts';
import { groupSites, sitesOfPatch } from '../../spaces/patches.ts';
import { rowsWhere } from '../../spaces/table.ts';
import type { Recovery } from './recovery.ts';

/** Neighbours tell a slope along a direction if they spread along it by this much, squared, in sizes of the element. */
const SPREAD = 0.01;

/**
 * Takes values from integration points to nodes. Each element extrapolates its own, by their best fit with the shape
 * functions of its corners, and a node takes the mean. The jumps between elements show what slope those fits lack, as
 * that of a linear element lacks all. It carries the mean from the centres of the elements around a node to the node.
 */
export class ElementRecovery implements Recovery {
  readonly places: Float64Array;
  readonly nearest: Int32Array;
  /** The mesh's numbers of the nodes of the `elements`, and these elements in terms of that list. */
  readonly nodes: Int32Array;
  readonly elements: number[];
  readonly start: Int32Array;
  readonly connectivity: Int32Array;
  private readonly types: ReferenceElement[];
  private readonly sites: Int32Array[];
  /** For each node of each element: the element's share in its mean, and the slope that a unit jump there shows. */
  private readonly shares: Float64Array;
  private readonly slopes: Float64Array;
  /** For each node, from the mean centre of its elements. */
  private readonly offsets: Float64Array;

  /** On the elements that have not become points, or on the `wanted` ones of them. */
  constructor(body: Body, mesh: SolidMesh, wanted?: ReadonlySet<number>) {
    const { host, initial, size, count } = body.sites;
    const groups = groupSites(count, (site) => (wanted?.has(host[site]) === false ? -1 : host[site]));
    const patches = [...groups.keys.keys()].filter((patch) => groups.keys[patch] >= 0);
    this.elements = patches.map((patch) => groups.keys[patch]);
    this.sites = patches.map((patch) => sitesOfPatch(groups, patch));
    this.types = this.elements.map((element) => mesh.types[element]);
    const start = (this.start = new Int32Array(patches.length + 1));
    this.types.forEach(({ nodeCount }, e) => (start[e + 1] = start[e] + nodeCount));
    const used = new Int32Array(start[patches.length]);
    this.elements.forEach((element, e) => used.set(nodesOf(mesh, element), start[e]));
    const numbers = new Int32Array(mesh.nodes.length / 3).fill(-1);
    for (const node of used) numbers[node] = 0;
    this.nodes = numbers.map((_, node) => node).filter((node) => numbers[node] === 0);
    this.nodes.forEach((node, i) => (numbers[node] = i));
    const connectivity = (this.connectivity = used.map((node) => numbers[node]));
    const places = (this.places = gatherRows(mesh.nodes, 3, this.nodes));

    const centres = this.sites.map((sites) =>
      sites.reduce<Point>((sum, site) => add(sum, pointAt(initial, 3 * site), 1 / sites.length), [0, 0, 0]),
    );
    const eachNode = (visit: (e: number, at: number, node: number) => void): void =>
      this.sites.forEach((_, e) => {
        for (let at = start[e]; at < start[e + 1]; at++) visit(e, at, connectivity[at]);
      });
    const [weights, gaps] = [0, Infinity].map((value) => new Float64Array(this.nodes.length).fill(value));
    this.shares = new Float64Array(used.length);
    this.offsets = new Float64Array(places.length);
    this.nearest = new Int32Array(this.nodes.length);
    // Small elements know a node best.
    eachNode((e, at, node) => (weights[node] += this.shares[at] = 1 / size[this.sites[e][0]]));
    eachNode((e, at, node) => {
      this.shares[at] /= weights[node];
      for (let i = 0; i < 3; i++)
        this.offsets[3 * node + i] += this.shares[at] * (places[3 * node + i] - centres[e][i]);
      const site = this.sites[e][extrapolationOf(this.types[e]).nearest[at - start[e]]];
      const gap = distance(pointAt(places, 3 * node), pointAt(initial, 3 * site));
      if (gap < gaps[node]) [gaps[node], this.nearest[node]] = [gap, site];
    });
    this.slopes = new Float64Array(3 * used.length);
    this.elements.forEach((element, e) => {
      const arms = Array.from(connectivity.subarray(start[e], start[e + 1]), (node) =>
        subtract(subtract(pointAt(places, 3 * node), centres[e]), pointAt(this.offsets, 3 * node)),
      );
      fitSlopes(arms, body.space.cellEdges(body, element, [0, 0, 0]), this.slopes.subarray(3 * start[e]));
    });
  }

  apply(values: Float64Array, width: number): Float64Array {
    const { start, connectivity, shares, slopes, offsets, types } = this;
    const [own, means] = [new Float64Array(connectivity.length), new Float64Array(this.nodes.length)];
    const recovered = new Float64Array(width * means.length);
    const matrices = types.map((type) => extrapolationOf(type).matrix);
    for (let part = 0; part < width; part++) {
      means.fill(0);
      this.sites.forEach((sites, e) => {
        for (let at = start[e], k = 0; at < start[e + 1]; at++) {
          // Counted from the first, so that an even field keeps every bit.
          const first = values[width * sites[0] + part];
          let sum = 0;
          for (let i = 0; i < sites.length; i++) sum += matrices[e][k++] * (values[width * sites[i] + part] - first);
          means[connectivity[at]] += shares[at] * (own[at] = first + sum);
        }
      });
      for (let e = 0; e < types.length; e++) {
        let [x, y, z] = [0, 0, 0];
        for (let at = start[e]; at < start[e + 1]; at++) {
          const jump = means[connectivity[at]] - own[at];
          x += slopes[3 * at] * jump;
          y += slopes[3 * at + 1] * jump;
          z += slopes[3 * at + 2] * jump;
        }
        for (let at = start[e]; at < start[e + 1]; at++) {
          const node = connectivity[at];
          const rise = x * offsets[3 * node] + y * offsets[3 * node + 1] + z * offsets[3 * node + 2];
          recovered[width * node + part] += shares[at] * (own[at] + rise);
        }
      }
    }
    return recovered;
  }
}

/** An element, those around it and those around them: all that the values at its nodes depend on. */
export function elementsAround(mesh: SolidMesh, element: number): Set<number> {
  let elements = [element];
  for (let ring = 0; ring < 2; ring++) {
    const reached = new Uint8Array(mesh.nodes.length / 3);
    for (const each of elements) for (const node of nodesOf(mesh, each)) reached[node] = 1;
    elements = rowsWhere(mesh.types.length, (other) => nodesOf(mesh, other).some((node) => reached[node]));
  }
  return new Set(elements);
}

function nodesOf({ start, connectivity }: SolidMesh, element: number): Int32Array {
  return connectivity.subarray(start[element], start[element + 1]);
}

const spectrum = new Spectrum();
const [perCell, moments] = [new Float64Array(9), new Float64Array(9)];

/** Writes what a unit value at the end of each arm adds to the least-squares slope, where the arms spread enough. */
function fitSlopes(arms: readonly Point[], edges: Float64Array, slopes: Float64Array): void {
  invert(edges, perCell);
  const local = arms.map((arm) => transform(perCell, 0, arm));
  moments.fill(0);
  for (const arm of local) for (let i = 0; i < 9; i++) moments[i] += arm[i % 3] * arm[Math.floor(i / 3)];
  spectrum.decompose(moments);
  spectrum.values.forEach((spread, k) => {
    if (spread < SPREAD) return;
    const direction = pointAt(spectrum.vectors, 3 * k);
    for (let i = 0; i < 3; i++) {
      const rate = dot(direction, [perCell[i], perCell[3 + i], perCell[6 + i]]) / spread;
      local.forEach((arm, a) => (slopes[3 * a + i] += rate * dot(direction, arm)));
    }
  });
}

const extrapolations = new Map<ReferenceElement, { matrix: Float64Array; nearest: number[] }>();

/** From the integration points of an element to its nodes, by rows; and the point nearest to each node. */
function extrapolationOf(type: ReferenceElement): { matrix: Float64Array; nearest: number[] } {
  const known = extrapolations.get(type);
  if (known) return known;
  const [points, nodes] = [type.rule.points, type.nodes].map((all) =>
    Array.from({ length: all.length / 3 }, (_, i) => pointAt(all, 3 * i)),
  );
  const weights = [...type.rule.weights];
  // Each is the product of the coordinates whose bits it has.
  const monomials = (type.simplex ? [0, 1, 2, 4] : [0, 1, 2, 4, 3, 5, 6, 7]).map((bits) =>
    [...points, ...nodes].map((place) => place.reduce((product, x, i) => product * (bits & (1 << i) ? x : 1), 1)),
  );
  const basis = orthonormalBasis(monomials, [...weights, ...nodes.map(() => 0)]);
  const rows = nodes.map((_, a) =>
    weights.map((weight, i) => weight * basis.reduce((sum, values) => sum + values[i] * values[points.length + a], 0)),
  );
  const made = { matrix: Float64Array.from(rows.flat()), nearest: nodes.map((node) => nearestOf(points, node)) };
  extrapolations.set(type, made);
  return made;
}

function nearestOf(points: readonly Point[], to: Point): number {
  return points.reduce((best, point, i) => (distance(point, to) < distance(points[best], to) ? i : best), 0);
}
