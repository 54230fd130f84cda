import { orthonormalPolynomials } from '../math/polynomial-fit.ts';
import { weighRows } from '../math/arrays.ts';
import { NodeList } from './node-list.ts';
import type { Point } from '../geometry/types.ts';
import { constantPatches, createPatches, distribute, forEachSite, nodesOfPatch, sitesOfPatch } from './patches.ts';
import type { Patches } from './patches.ts';

/** A coarser field on a body's sites, for the change of volume. Its modes stand where patches have nodes. */
export class Projection {
  readonly modes: Patches;
  /** Per mode, one over its volume. */
  readonly inverseNorms: Float64Array;

  /** In each patch, modes either sum to one, or are orthogonal over the sites' volumes. */
  constructor(modes: Patches, volumes: Float64Array, isOrthogonal?: (patch: number) => boolean) {
    let count = 0;
    for (let i = 0; i < modes.nodes.length; i++) count = Math.max(count, modes.nodes[i] + 1);
    const norms = new Float64Array(count);
    if (!isOrthogonal) distribute(modes, volumes, 1, norms);
    else {
      const { shapes, nodes } = modes;
      forEachSite(modes, (site, table, first, count, patch) => {
        for (let a = 0; a < count; a++)
          norms[nodes[first + a]] += volumes[site] * shapes[table + a] * (isOrthogonal(patch) ? shapes[table + a] : 1);
      });
    }
    this.modes = modes;
    this.inverseNorms = norms.map((norm) => (norm > 0 ? 1 / norm : 0));
  }

  /** From `width` quantities times volume at each site, the values of the modes. */
  fit(weighted: Float64Array, width: number): Float64Array {
    const sums = distribute(this.modes, weighted, width, new Float64Array(width * this.inverseNorms.length));
    return weighRows(sums, width, this.inverseNorms);
  }

  /** For each of the body's patches, the nodes of all that share a mode with it, its own first. It has no shapes. */
  reach(patches: Patches): Patches {
    const { modes, inverseNorms } = this;
    const seen = new Uint8Array(inverseNorms.length);
    if (modes.nodes.every((mode) => seen[mode]++ === 0)) return patches;
    const users = Array.from(inverseNorms, (): number[] => []);
    for (let patch = 0; patch < modes.count; patch++)
      for (const mode of nodesOfPatch(modes, patch)) users[mode].push(patch);
    const list = new NodeList(patches.nodes);
    const { nodeStart, nodes } = patches;
    return createPatches(patches, 0, (patch) => {
      const sharing = new Set([patch]);
      for (const mode of nodesOfPatch(modes, patch)) for (const user of users[mode]) sharing.add(user);
      for (const user of sharing)
        for (let at = nodeStart[user]; at < nodeStart[user + 1]; at++) list.placeOf(nodes[at]);
      return list.take();
    });
  }
}

/** One constant for each group of patches. */
export function constantProjection(
  patches: Patches,
  volumes: Float64Array,
  groupOf = (patch: number): number => patch,
): Projection {
  return new Projection(constantPatches(patches, groupOf), volumes);
}

/** An average about each node: the only choice that leaves linear simplices free to move. */
export function nodalProjection(patches: Patches, volumes: Float64Array): Projection {
  return new Projection(patches, volumes);
}

/** A polynomial of each patch's own: linear where `isLinear`, else constant. */
export function patchProjection(
  patches: Patches,
  volumes: Float64Array,
  positionOf: (site: number) => Point,
  isLinear: (patch: number) => boolean,
): Projection {
  const bases = Array.from({ length: patches.count }, (_, patch) => {
    const sites = [...sitesOfPatch(patches, patch)];
    if (!isLinear(patch)) return [sites.map(() => 1)];
    return orthonormalPolynomials(
      sites.map(positionOf),
      sites.map((site) => volumes[site]),
      1,
    );
  });
  let next = 0;
  const modes = createPatches(patches, 1, (patch) => bases[patch].map(() => next++));
  bases.forEach((basis, patch) => {
    basis.forEach((values, mode) => {
      values.forEach((value, site) => (modes.shapes[modes.shapeStart[patch] + site * basis.length + mode] = value));
    });
  });
  return new Projection(modes, volumes, () => true);
}

/** A projection whose modes sum to one, with linear polynomials of their own for the patches that are `apart`. */
export function withLinearPatches(
  { modes, inverseNorms }: Projection,
  volumes: Float64Array,
  positionOf: (site: number) => Point,
  apart: (patch: number) => boolean,
): Projection {
  const own = patchProjection(modes, volumes, positionOf, apart).modes;
  const merged = createPatches(modes, 1, (patch) =>
    apart(patch) ? nodesOfPatch(own, patch).map((mode) => inverseNorms.length + mode) : nodesOfPatch(modes, patch),
  );
  for (let patch = 0; patch < modes.count; patch++) {
    const { shapes, shapeStart, slots, nodeStart } = apart(patch) ? own : modes;
    const count = nodeStart[patch + 1] - nodeStart[patch];
    for (
      let at = shapeStart[patch], to = merged.shapeStart[patch];
      at < shapeStart[patch + 1];
      at += slots * count, to += count
    )
      merged.shapes.set(shapes.subarray(at, at + count), to);
  }
  return new Projection(merged, volumes, apart);
}
