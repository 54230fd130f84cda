import { InputError } from '../../errors.ts';
import { describePoint, pointAt, subtract } from '../../geometry/vector.ts';
import { indices, placeIn } from '../../math/arrays.ts';
import type { Body } from '../body.ts';
import { createPatches, forEachSite, sitesOfPatch, type Located, type Patches } from '../patches.ts';
import type { Background } from './background.ts';
import type { Domain, Sample } from './domains.ts';
import type { Lattice } from './lattice.ts';

/** What a cell holds: its plane or solid volume, and that volume times shear modulus and density. */
export interface Content {
  volume: number;
  shear: number;
  density: number;
}

/** The samples of domains are tabulated for so many patches at a time. */
const SAMPLED = 64;

/** Thrown where material has moved so that it can no longer be laid on the background. */
export class LostPointError extends Error {
  readonly remedy: string;

  constructor(message: string, remedy: string) {
    super(message);
    this.remedy = remedy;
  }
}

/** The cells that one body's points occupy in one step. */
export class Cover {
  readonly contents = new Map<number, Content>();
  /** The points by the cell of each patch, and all cells that they or their domains reach. */
  readonly located: Located;
  readonly occupied: Float64Array;
  private readonly body: Body;
  private readonly background: Background;
  private readonly samples?: (Sample & { cell: number })[][];

  /** `volumes` are the points' volumes in the chart. */
  constructor(body: Body, background: Background, domain: Domain | undefined, volumes: Float64Array) {
    const { sites, space } = body;
    const { chart } = sites;
    this.body = body;
    this.background = background;
    let crushed = 0;
    while (crushed < sites.count && volumes[crushed] > 0) crushed++;
    if (crushed < sites.count && body.moved) {
      const place = describePoint(pointAt(chart, 3 * crushed), space.frame.dimension);
      throw new LostPointError(
        `a point of "${body.spec.name}" has been crushed to no volume at ${place}`,
        'Take shorter steps, or end the stage sooner.',
      );
    }
    this.located = background.locate(space, chart);
    const { keys, siteStart, sites: listed, places } = this.located;
    const lost = keys.findIndex(Number.isNaN);
    if (lost >= 0) this.cellOfPoint(...pointAt(places, 3 * siteStart[lost]));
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
    if (domain) {
      this.samples = Array.from({ length: sites.count }, (_, site) =>
        domain
          .samples(background as Lattice, sites, site)
          .map((sample) => ({ ...sample, cell: this.cellOfSample(sample, site) })),
      );
      for (const [site, list] of this.samples.entries())
        for (const { cell, weight } of list) add(contentOf(cell), site, Math.abs(weight));
    }
    for (let patch = 0; patch < keys.length && !domain; patch++)
      for (let i = siteStart[patch], content = contentOf(keys[patch]); i < siteStart[patch + 1]; i++)
        add(content, listed[i], 1);
    this.occupied = domain ? Float64Array.from(this.contents.keys()) : keys;
  }

  /** The points' shape functions, once the space has its nodes. */
  shapes(): Patches {
    const { background, located, samples } = this;
    const { space } = this.body;
    if (!samples) return background.shapesAt(space, located, space.ids);
    const { dimension, slots } = space.frame;
    const samplesOf = (patch: number) => [...sitesOfPatch(located, patch)].flatMap((site) => samples[site]);
    const patches = createPatches(located, slots, (patch) => {
      const cells = new Set(samplesOf(patch).map(({ cell }) => cell));
      return [...new Set([...cells].flatMap((cell) => background.nodesOf(cell)))].map((id) => placeIn(space.ids, id));
    });
    // A domain has the mean of the linear shape functions over its samples.
    const { shapes, nodes, shapeStart } = patches;
    const corners = 2 ** dimension;
    let [linear, next] = [patches, 0];
    forEachSite(patches, (site, table, first, count, patch) => {
      if (table === shapeStart[patch] && patch % SAMPLED === 0) {
        const all = [...indices(Math.min(SAMPLED, patches.count - patch))].flatMap((i) => samplesOf(patch + i));
        const singly = { count: all.length, siteStart: indices(all.length + 1), sites: indices(all.length) };
        const [keys, places] = [all.map(({ cell }) => cell), all.flatMap(({ at }) => at)].map(
          (x) => new Float64Array(x),
        );
        [linear, next] = [background.shapesAt(space, { ...singly, keys, places }, space.ids), 0];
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
    samples.length = 0;
    return patches.with({ tables: space.backend.tables, dimension, rows: shapes, places: located.places });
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
}
