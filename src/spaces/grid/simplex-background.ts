import { MeshLocator } from '../../geometry/mesh/locate.ts';
import type { SolidMesh } from '../../geometry/mesh/types.ts';
import { seedSimplices } from '../../geometry/seed.ts';
import type { Point, Seeds, Solid } from '../../geometry/types.ts';
import { add, dot, norm, pointAt, scale, subtract } from '../../geometry/vector.ts';
import { gatherRows, indices, placeIn } from '../../math/arrays.ts';
import { determinant, invert } from '../../math/tensor.ts';
import { createPatches, forEachSite, groupSites, type Located, type Patches } from '../patches.ts';
import { cutPolygon } from '../polygon.ts';
import type { Space } from '../space.ts';
import type { Background, Faces, Stencils } from './background.ts';
import { subdivideSimplex } from './subdivide.ts';

/** In barycentric coordinates, a corner this near a face lies on it. */
const ROUNDING = 1e-9;

/** Triangles or tetrahedra with linear shape functions (Wang et al. 2021). */
export class SimplexBackground implements Background {
  readonly degree = 1;
  readonly uniform = false;
  readonly simplices = true;
  readonly groupOf?: (cell: number) => number;
  private readonly corners: number;
  private readonly locator: MeshLocator;
  /** The gradient of each corner's shape function in each cell. */
  private readonly gradients: Float64Array;
  private readonly cellsOfNode: number[][];
  /** The next point is usually in the same cell. */
  private lastCell = 0;

  /** `parents` gives the quadratic element that each simplex was split from, if it was. */
  constructor(
    private readonly mesh: SolidMesh,
    parents: Int32Array,
    private readonly tolerance: number,
  ) {
    this.corners = mesh.dimension + 1;
    this.locator = new MeshLocator(mesh);
    if (parents[parents.length - 1] < parents.length - 1) this.groupOf = (cell) => parents[cell];
    this.gradients = new Float64Array(3 * mesh.connectivity.length);
    this.cellsOfNode = Array.from({ length: mesh.nodes.length / 3 }, () => []);
    const inverse = new Float64Array(9);
    for (let cell = 0; cell < mesh.types.length; cell++) {
      for (const node of this.nodesOf(cell)) this.cellsOfNode[node].push(cell);
      invert(this.edges(cell), inverse);
      const first = 3 * this.corners * cell;
      for (let i = 0; i < 3 * mesh.dimension; i++) {
        this.gradients[first + 3 + i] = inverse[i];
        this.gradients[first + (i % 3)] -= inverse[i];
      }
    }
  }

  cellAt(x: number, y: number, z: number): number {
    // Only a point well inside takes the shortcut, so that the answer never depends on earlier questions.
    if (Math.min(...this.shares(this.lastCell, [x, y, z])) > ROUNDING) return this.lastCell;
    const cell = this.locator.locate([x, y, z], this.tolerance)?.element;
    this.lastCell = cell ?? 0;
    return cell ?? NaN;
  }

  nodesOf(cell: number): number[] {
    const nodes: number[] = [];
    for (let a = 0; a < this.corners; a++) nodes.push(this.mesh.connectivity[this.corners * cell + a]);
    return nodes;
  }

  nodePosition(node: number): Point {
    return pointAt(this.mesh.nodes, 3 * node);
  }

  locate(_space: Space, chart: Float64Array, occupied?: Float64Array): Located {
    const [known, places] = [new Set(occupied), chart.slice()];
    const groups = groupSites(chart.length / 3, (site) => {
      const point = pointAt(chart, 3 * site);
      const cell = this.cellAt(...point);
      if (!occupied || known.has(cell)) return cell;
      const near = this.around(point).filter((other) => known.has(other));
      let [best, least] = [NaN, Infinity];
      for (const other of near.length > 0 ? near : occupied) {
        const distance = norm(subtract(this.nearestIn(other, point), point));
        if (!(distance >= least)) [best, least] = [other, distance];
      }
      // A marker that the points have left behind follows the nearest material.
      if (near.length === 0) places.set(this.nearestIn(best, point), 3 * site);
      return best;
    });
    return { ...groups, keys: new Float64Array(groups.keys), places: gatherRows(places, 3, groups.sites) };
  }

  nodesIn(_space: Space, cells: Float64Array): [Float64Array, Float64Array] {
    const ids = Float64Array.from(new Set([...cells].flatMap((cell) => this.nodesOf(cell)))).sort();
    return [ids, gatherRows(this.mesh.nodes, 3, ids)];
  }

  shapesAt({ frame: { slots, dimension }, backend: { tables } }: Space, located: Located, ids: Float64Array): Patches {
    const { corners, gradients } = this;
    const { keys: cells, places } = located;
    const patches = createPatches(located, slots, (patch) => this.nodesOf(cells[patch]).map((id) => placeIn(ids, id)));
    const rows = patches.shapes;
    forEachSite(patches, (_site, table, _first, _count, patch) => {
      this.shares(cells[patch], pointAt(places, (3 * table) / (patches.slots * corners))).forEach((share, a) => {
        rows[table + a] = share;
        for (let i = 1; i < corners; i++)
          rows[table + i * corners + a] = gradients[3 * (corners * cells[patch] + a) + i - 1];
      });
    });
    return patches.with({ tables, dimension, rows, places });
  }

  edges(cell: number): Float64Array {
    const [first, ...others] = this.nodesOf(cell).map((node) => this.nodePosition(node));
    const edges = Float64Array.of(0, 0, 0, 0, 0, 0, 0, 0, 1);
    others.forEach((other, j) => subtract(other, first).forEach((value, i) => (edges[3 * i + j] = value)));
    return edges;
  }

  volume(cell: number): number {
    return determinant(this.edges(cell)) / (this.corners === 3 ? 2 : 6);
  }

  nearestIn(cell: number, point: Point): Point {
    const shares = this.shares(cell, point).map((share) => Math.max(share, 0));
    const sum = shares.reduce((total, share) => total + share);
    return this.nodesOf(cell).reduce<Point>(
      (mean, node, a) => add(mean, this.nodePosition(node), shares[a] / sum),
      [0, 0, 0],
    );
  }

  around(point: Point): number[] {
    const cell = this.locator.locate(point, 1e4 * this.tolerance)?.element;
    return cell === undefined ? [] : [...new Set(this.nodesOf(cell).flatMap((node) => this.cellsOfNode[node]))];
  }

  /** Face f lies opposite corner f. */
  neighbours(cell: number): number[] {
    const nodes = this.nodesOf(cell);
    return nodes.map((opposite) => {
      const [first, ...rest] = nodes.filter((node) => node !== opposite);
      return (
        this.cellsOfNode[first].find(
          (other) => other !== cell && rest.every((node) => this.cellsOfNode[node].includes(other)),
        ) ?? NaN
      );
    });
  }

  /** How far the neighbour's far corner is from continuing this cell's linear function. */
  stencils({ ids }: Space, { cells, faces, weights }: Faces): Stencils {
    const [all, factors]: number[][] = [[], []];
    const sizes = cells.map((cell, i) => {
      const nodes = this.nodesOf(cell);
      const far = this.nodesOf(this.neighbours(cell)[faces[i]]).filter((node) => !nodes.includes(node))[0];
      const shares = this.shares(cell, this.nodePosition(far));
      all.push(...[...nodes, far].map((id) => placeIn(ids, id)));
      factors.push(...[...shares, -1].map((share) => share / shares[faces[i]]));
      return 1 / norm(this.gradient(cell, faces[i]));
    });
    const doubles = (list: number[]): Float64Array => new Float64Array(list);
    return [new Int32Array(all), doubles(factors), doubles(weights), doubles(sizes), indices(cells.length)];
  }

  split(polygon: number[], stride: number): number[][] {
    const pieces: number[][] = [];
    const waiting = [polygon];
    for (let rest = waiting.pop(); rest; rest = waiting.pop()) {
      let centre: Point = [0, 0, 0];
      for (let at = 0; at < rest.length; at += stride) centre = add(centre, pointAt(rest, at), stride / rest.length);
      const cell = this.cellAt(...centre);
      for (let face = 0; face < this.corners && !Number.isNaN(cell); face++) {
        const normal = scale(this.gradient(cell, face), -1);
        const onFace = this.nodePosition(this.nodesOf(cell)[(face + 1) % this.corners]);
        const [inside, outside] = cutPolygon(rest, stride, { normal, offset: dot(normal, onFace) }, 0, ROUNDING);
        // A piece a rounding error outside the mesh stays with the cell that was found for it.
        if (inside.length === 0 || outside.length === 0) continue;
        waiting.push(outside);
        rest = inside;
      }
      pieces.push(rest);
    }
    return pieces;
  }

  seed(solid: Solid, points: number | undefined): Seeds & { edges: Float64Array } {
    const { dimension } = this.mesh;
    const parts = subdivideSimplex(this.corners, points ?? this.corners);
    const corners = new Float64Array(3 * this.corners * parts.length * this.mesh.types.length);
    let at = 0;
    for (let cell = 0; cell < this.mesh.types.length; cell++) {
      const places = this.nodesOf(cell).map((node) => this.nodePosition(node));
      for (const shares of parts.flat()) {
        corners.set(
          places.reduce<Point>((sum, place, a) => add(sum, place, shares[a]), [0, 0, 0]),
          at,
        );
        at += 3;
      }
    }
    const { centroids, volumes } = seedSimplices(solid, corners);
    const edges = new Float64Array(9 * volumes.length);
    volumes.forEach((volume, seed) => {
      for (let axis = 0; axis < 3; axis++)
        edges[9 * seed + 4 * axis] = axis < dimension ? volume ** (1 / dimension) : 1;
    });
    return { centroids, volumes, edges };
  }

  private gradient(cell: number, corner: number): Point {
    return pointAt(this.gradients, 3 * (this.corners * cell + corner));
  }

  private shares(cell: number, point: Point): number[] {
    const { gradients, corners } = this;
    const [x, y, z] = subtract(point, this.nodePosition(this.mesh.connectivity[corners * cell]));
    const shares: number[] = [];
    for (let a = 0, at = 3 * corners * cell; a < corners; a++, at += 3)
      shares.push(Number(a === 0) + (gradients[at] * x + gradients[at + 1] * y + gradients[at + 2] * z));
    return shares;
  }
}
