import type { SolidMesh } from '../geometry/mesh/types.ts';
import type { Point, Solid } from '../geometry/types.ts';
import { add, pointAt } from '../geometry/vector.ts';
import type { Material } from '../materials/material.ts';
import { addTo, sumOf, weighRows } from '../math/arrays.ts';
import type { BodySpec, MaterialSpec, Variables } from '../problem/types.ts';
import type { Archive } from './archive.ts';
import { createPatches, groupSites, leadingNodes, tablesOf, type Patches } from './patches.ts';
import type { Sites } from './sites.ts';
import type { Anchors, Space } from './space.ts';
import { Surface } from './surface.ts';

export interface Substance {
  spec: MaterialSpec;
  law: Material;
}

/** A piece of material in a space: sites that carry its state, and a surface that moves with them. */
export class Body {
  /** Distances below this are rounding. */
  readonly tolerance: number;
  active: boolean;
  /** The sites' shape functions in this step. */
  patches: Patches = createPatches(groupSites(0, Number), 1, () => []);
  /** Whether it has left its initial configuration. */
  moved = false;
  readonly surface: Surface;
  /** For elements that convert, the body of the points that they become; and for that body, the elements. */
  converted?: Body;
  origin?: Body;
  /** What has become of any material that it is given, as by cracking. */
  damage?: (substance: Substance) => Substance;
  private given: Substance;

  constructor(
    readonly spec: BodySpec,
    readonly space: Space,
    substance: Substance,
    /** Its initial shape. */
    readonly solid: Solid,
    public sites: Sites,
    /** Set for finite elements. */
    readonly mesh?: SolidMesh,
  ) {
    this.given = substance;
    this.active = spec.active;
    this.tolerance = toleranceOf(solid);
    this.surface = Surface.around(this);
  }

  get substance(): Substance {
    return this.damage ? this.damage(this.given) : this.given;
  }

  set substance(substance: Substance) {
    this.given = substance;
  }

  get isFluid(): boolean {
    return this.substance.spec.numbers.has('viscosity');
  }

  /** Where a site lies at the start of the step. At small strain, that is where it began. */
  position(site: number): Point {
    const initial = pointAt(this.sites.initial, 3 * site);
    return this.space.frame.finite ? add(initial, pointAt(this.sites.displacement, 3 * site)) : initial;
  }

  /** The volume of each site at the start of the step. */
  volumes(): Float64Array {
    const { initialVolume, expansion } = this.sites;
    return this.space.frame.finite ? addTo(weighRows(expansion, 1, initialVolume), initialVolume) : initialVolume;
  }

  /** How much of the grid each moving point takes up. That is its volume, but a sheet's at its initial thickness. */
  footprints(): Float64Array {
    const { initialVolume, edges, initialEdges } = this.sites;
    if (this.space.frame.model !== 'plane-stress') return this.volumes();
    const area = (of: Float64Array, at: number): number => of[at] * of[at + 4] - of[at + 1] * of[at + 3];
    return initialVolume.map((volume, site) => (volume * area(edges, 9 * site)) / area(initialEdges, 9 * site));
  }

  /** Shape functions anywhere in or near the body, with gradients as those of its own sites. */
  sample(anchors: Anchors): Patches {
    const { space } = this;
    const patches = space.chartShapes(this, anchors);
    return space.convected ? patches.with({ coordinates: space.nodes }) : patches;
  }

  /** For expressions that depend on the initial position. */
  variablesAt(site: number): Variables {
    const { initial } = this.sites;
    return {
      x: initial[3 * site],
      y: initial[3 * site + 1],
      z: initial[3 * site + 2],
      t: 0,
      nx: 0,
      ny: 0,
      nz: 0,
      ep: 0,
    };
  }

  /** For each site of other patches in this body, one of its own sites nearby, whose material can stand for it. */
  sitesNear(others: Patches): number[] {
    const { slots, siteStart, sites, nodeStart, nodes } = this.patches;
    const best = new Float64Array(this.space.ids.length);
    const siteOfNode = new Int32Array(best.length);
    tablesOf(this.patches).inBatches(this.patches, (shapes, from, to) => {
      for (let patch = from, table = 0; patch < to; patch++) {
        const count = nodeStart[patch + 1] - nodeStart[patch];
        for (let i = siteStart[patch]; i < siteStart[patch + 1]; i++, table += slots * count) {
          for (let a = 0; a < count; a++) {
            const node = nodes[nodeStart[patch] + a];
            if (Math.abs(shapes[table + a]) < best[node]) continue;
            best[node] = Math.abs(shapes[table + a]);
            siteOfNode[node] = sites[i];
          }
        }
      }
    });
    return leadingNodes(others).map((node) => siteOfNode[node]);
  }

  /** Per element of its mesh, 1 unless it has become points. */
  remainingElements(): Uint8Array {
    const remaining = new Uint8Array(this.mesh?.types.length ?? 0);
    for (const element of this.sites.host) remaining[element] = 1;
    return remaining;
  }

  /** The means over its sites, for scaling penalties and residuals. */
  typical(): { shear: number; bulk: number; size: number; density: number } {
    const { count, initialVolume, mass, shear, bulk, size } = this.sites;
    return {
      shear: sumOf(shear) / count,
      bulk: sumOf(bulk) / count,
      size: sumOf(size) / count,
      density: sumOf(mass) / sumOf(initialVolume),
    };
  }

  archive(archive: Archive): void {
    this.active = archive.number('active', Number(this.active)) === 1;
    this.moved = archive.number('moved', Number(this.moved)) === 1;
    this.sites = archive.table('sites', this.sites);
    this.surface.archive(archive.within('surface'));
  }
}

export function toleranceOf({ min, max }: Pick<Solid, 'min' | 'max'>): number {
  const size = Math.hypot(max[0] - min[0], max[1] - min[1], max[2] - min[2]);
  return 1e-6 * size + 1e-13 * Math.max(...min.map(Math.abs), ...max.map(Math.abs));
}
