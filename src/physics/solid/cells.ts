import { pointAt } from '../../geometry/vector.ts';
import { sumOf } from '../../math/arrays.ts';
import { Spectrum } from '../../math/eigen.ts';
import type { Stabilization } from '../../problem/types.ts';
import type { Body } from '../../spaces/body.ts';
import { nodesOfPatch, sitesOfPatch } from '../../spaces/patches.ts';

/**
 * Only a length near a cell's greatest width damps a checkerboard along it. But a thin bonded layer gives way unless
 * that length is small beside its thickness. These shares of the thickness cost it about 1% at most.
 */
const OF_THICKNESS = { linear: 1 / 12, higher: 1 / 3 };

/** A patch, with the degree of its basis, its least width, and the τ of its pressure stabilisation. */
export interface Cell {
  patch: number;
  degree: number;
  width: number;
  tau: number;
}

export function cellsOf(body: Body, kind: Stabilization): Cell[] {
  const { sites, space, mesh, patches } = body;
  const { dimension } = space.frame;
  const thickness = thicknessOf(body);
  let [edges, spreads]: [Float64Array | undefined, number[]] = [undefined, []];
  return Array.from({ length: patches.count }, (_, patch) => {
    const own = sitesOfPatch(patches, patch);
    const host = sites.host[own[0]];
    const { degree, simplex } = mesh?.types[host] ?? {
      degree: space.degree,
      simplex: nodesOfPatch(patches, patch).length === dimension + 1,
    };
    // The spread of the corners gives the proportions, whichever corner the edges start from.
    const e = space.cellEdges(body, host, pointAt(sites.chart, 3 * own[0]));
    const sum = (i: number): number => (simplex ? e[3 * i] + e[3 * i + 1] + e[3 * i + 2] : 0);
    const product = (i: number, j: number): number =>
      e[3 * i] * e[3 * j] + e[3 * i + 1] * e[3 * j + 1] + e[3 * i + 2] * e[3 * j + 2];
    if (e !== edges) spreads = principalRoots(dimension, (i, j) => product(i, j) - (sum(i) * sum(j)) / (dimension + 1));
    edges = e;
    const scale = sites.size[own[0]] / spreads.reduce((volume, spread) => volume * spread) ** (1 / dimension);
    const width = scale * Math.min(...spreads);
    const enough = Math.max(sites.size[own[0]], (2 / 3) * scale * Math.max(...spreads));
    const length = Math.max(width, Math.min(enough, thickness * OF_THICKNESS[degree > 1 ? 'higher' : 'linear']));
    const shear = own.reduce((total, site) => total + sites.shear[site], 0) / own.length;
    // For `ppp`, this makes it (p − Πp)² / G along a line (Dohrmann and Bochev 2004).
    return { patch, degree, width, tau: length ** 2 / (shear * (kind === 'ppp' ? 4 * (4 * degree ** 2 - 1) : 8)) };
  });
}

/** That of a slab with the body's least second moment. */
function thicknessOf({ sites: { count, initial, initialVolume }, space }: Body): number {
  const volume = sumOf(initialVolume);
  const moment = (i: number, j?: number): number => {
    let sum = 0;
    for (let site = 0; site < count; site++) {
      const other = j === undefined ? 1 : initial[3 * site + j] - initial[j];
      sum += initialVolume[site] * (initial[3 * site + i] - initial[i]) * other;
    }
    return sum / volume;
  };
  const centre = [0, 1, 2].map((i) => moment(i));
  return Math.min(...principalRoots(space.frame.dimension, (i, j) => 12 * (moment(i, j) - centre[i] * centre[j])));
}

const tensor = new Float64Array(9);
const spectrum = new Spectrum();

/** The roots of the eigenvalues of a symmetric tensor. */
function principalRoots(dimension: number, component: (i: number, j: number) => number): number[] {
  tensor.fill(0);
  for (let i = 0; i < dimension; i++)
    for (let j = 0; j <= i; j++) tensor[3 * i + j] = tensor[3 * j + i] = component(i, j);
  spectrum.decompose(tensor);
  return [0, 1, 2].slice(0, dimension).map((i) => Math.sqrt(Math.max(0, spectrum.values[i])));
}
