import { InputError } from '../../errors.ts';
import type { Point } from '../../geometry/types.ts';
import { describePoint, norm, pointAt, subtract } from '../../geometry/vector.ts';
import { gatherRows } from '../../math/arrays.ts';
import type { Body } from '../body.ts';
import { createPatches, forEachSite, groupSites, sitesOfPatch, type Patches } from '../patches.ts';
import type { Anchors } from '../space.ts';
import type { Background } from './background.ts';
import type { Domain, Sample } from './domains.ts';
import type { Lattice } from './lattice.ts';

/** What a cell holds: its plane or solid volume, and that volume times shear modulus and density. */
export interface Content {
  volume: number;
  shear: number;
  density: number;
}

/** Thrown where material has moved so that it can no longer be laid on the background. */
export class LostPointError extends Error {
  readonly remedy: string;

  constructor(message: string, remedy: string) {
    super(message);
    this.remedy = remedy;
  }
}

/** The cells that one body's points occupy in one step, with the shape functions of those cells. */
export class Cover {
  readonly contents = new Map<number, Content>();
  /** The cell of each patch. */
  readonly cells: number[];
  patches: Patches;
  private readonly body: Body;
  private readonly background: Background;
  private readonly numberOf: (node: number) => number;

  /** `volumes` are the points' volumes in the chart. `numberOf` gives each node its place in the space. */
  constructor(
    body: Body,
    background: Background,
    domain: Domain | undefined,
    volumes: Float64Array,
    numberOf: (node: number) => number,
  ) {
    const { sites, space } = body;
    const { chart } = sites;
    this.body = body;
    this.background = background;
    this.numberOf = numberOf;
    let crushed = 0;
    while (crushed < sites.count && volumes[crushed] > 0) crushed++;
    if (crushed < sites.count && body.moved) {
      const place = describePoint(pointAt(chart, 3 * crushed), space.frame.dimension);
      throw new LostPointError(
        `a point of "${body.spec.name}" has been crushed to no volume at ${place}`,
        'Take shorter steps, or end the stage sooner.',
      );
    }
    const groups = groupSites(sites.count, (site) =>
      this.cellOfPoint(chart[3 * site], chart[3 * site + 1], chart[3 * site + 2]),
    );
    this.cells = groups.keys;
    const contentOf = (cell: number): Content => {
      let content = this.contents.get(cell);
      if (!content) this.contents.set(cell, (content = { volume: 0, shear: 0, density: 0 }));
      return content;
    };
    const { shear, mass } = sites;
    const add = (content: Content, site: number, share: number): void => {
      const volume = (share * volumes[site]) / space.frame.breadth(chart[3 * site]);
      content.volume += volume;
      content.shear += volume * shear[site];
      content.density += (volume * mass[site]) / volumes[site];
    };
    if (!domain) {
      this.patches = shapesIn(body, background, groups, chart, numberOf);
      const contents = groups.keys.map(contentOf);
      forEachSite(this.patches, (site, _table, _first, _count, patch) => add(contents[patch], site, 1));
      return;
    }
    const samples = Array.from({ length: sites.count }, (_, site) =>
      domain
        .samples(background as Lattice, sites, site)
        .map((sample) => ({ ...sample, cell: this.cellOfSample(sample, site) })),
    );
    samples.forEach((list, site) => list.forEach(({ cell, weight }) => add(contentOf(cell), site, Math.abs(weight))));
    const patches = createPatches(groups, space.frame.slots, (patch) => {
      const cells = new Set([...sitesOfPatch(groups, patch)].flatMap((site) => samples[site].map(({ cell }) => cell)));
      return [...new Set([...cells].flatMap((cell) => background.nodesOf(cell)))].map(numberOf);
    });
    this.average(patches, samples);
    const { dimension } = space.frame;
    const places = gatherRows(chart, 3, groups.sites);
    this.patches = patches.with({ tables: space.backend.tables, dimension, rows: patches.shapes, places });
  }

  /** Shape functions anywhere near. Beyond the occupied cells, those of the nearest one go on. */
  shapesAt({ count, chart }: Pick<Anchors, 'count' | 'chart'>): Patches {
    const { background, contents } = this;
    const occupiedAround = new Map<number, number[]>();
    const places = chart.slice();
    const groups = groupSites(count, (site) => {
      const cell = background.cellAt(chart[3 * site], chart[3 * site + 1], chart[3 * site + 2]);
      if (contents.has(cell)) return cell;
      const point = pointAt(chart, 3 * site);
      const near = occupiedAround.get(cell) ?? background.around(point).filter((other) => contents.has(other));
      if (!Number.isNaN(cell)) occupiedAround.set(cell, near);
      if (near.length > 0) return this.nearest(near, point);
      // A marker that the points have left behind follows the nearest material, as polynomials soon run wild.
      const far = this.nearest(this.cells, point);
      places.set(background.nearestIn(far, point), 3 * site);
      return far;
    });
    return shapesIn(this.body, background, groups, places, this.numberOf);
  }

  /** Fills the table with the means of the linear shape functions over each point's samples. */
  private average(patches: Patches, samples: (Sample & { cell: number })[][]): void {
    const { dimension, slots } = this.body.space.frame;
    const { shapes, nodes, shapeStart } = patches;
    const corners = 2 ** dimension;
    let [linear, next] = [patches, 0];
    forEachSite(patches, (site, table, first, count, patch) => {
      if (table === shapeStart[patch]) {
        const all = [...sitesOfPatch(patches, patch)].flatMap((site) => samples[site]);
        const singly = { ...groupSites(all.length, Number), keys: all.map(({ cell }) => cell) };
        const places = new Float64Array(all.flatMap(({ at }) => at));
        [linear, next] = [shapesIn(this.body, this.background, singly, places, this.numberOf), 0];
      }
      const rows = linear.shapes;
      for (const { weight, slope } of samples[site]) {
        for (let a = 0, at = next * slots * corners; a < corners; a++, at++) {
          const place = table + nodes.indexOf(linear.nodes[next * corners + a], first) - first;
          shapes[place] += weight * rows[at];
          for (let i = 1; i <= dimension; i++)
            shapes[place + i * count] += slope ? slope[i - 1] * rows[at] : weight * rows[at + i * corners];
        }
        next++;
      }
    });
  }

  /** A corner on a grid line belongs to the cell on its point's side. */
  private cellOfSample({ at }: Sample, site: number): number {
    const inward = subtract(pointAt(this.body.sites.chart, 3 * site), at);
    return this.cellOfPoint(at[0] + 1e-9 * inward[0], at[1] + 1e-9 * inward[1], at[2] + 1e-9 * inward[2]);
  }

  private cellOfPoint(x: number, y: number, z: number): number {
    const cell = this.background.cellAt(x, y, z);
    if (!Number.isNaN(cell)) return cell;
    const { spec, moved, space } = this.body;
    const place = describePoint([x, y, z], space.frame.dimension);
    if (moved)
      throw new LostPointError(
        `a point of "${spec.name}" has left the grid at ${place}`,
        'Give a mesh that covers where the material goes.',
      );
    throw new InputError(
      `"${spec.name}" reaches beyond the grid at ${place}`,
      'Give a grid that covers the whole body.',
      spec.place,
    );
  }

  private nearest(cells: number[], point: Point): number {
    let [best, least] = [cells[0], Infinity];
    for (const cell of cells) {
      const distance = norm(subtract(this.background.nearestIn(cell, point), point));
      if (distance < least) [best, least] = [cell, distance];
    }
    return best;
  }
}

/** The shape functions of a background at sites in `chart`, which are grouped by its cells. */
export function shapesIn(
  { space: { frame, backend } }: Body,
  background: Background,
  groups: ReturnType<typeof groupSites>,
  chart: Float64Array,
  numberOf: (node: number) => number,
): Patches {
  const patches = createPatches(groups, frame.slots, (patch) => background.nodesOf(groups.keys[patch]).map(numberOf));
  const places = gatherRows(chart, 3, groups.sites);
  const recipe = background.recipe(patches, groups.keys, places);
  return patches.with({ tables: backend.tables, dimension: frame.dimension, places, ...recipe });
}
