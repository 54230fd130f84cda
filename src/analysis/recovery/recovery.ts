import type { SolidMesh } from '../../geometry/mesh/types.ts';
import type { Point } from '../../geometry/types.ts';
import { distance, pointAt } from '../../geometry/vector.ts';
import { addSymmetricPart, addToDiagonal, pack } from '../../math/tensor.ts';
import type { Body } from '../../spaces/body.ts';
import type { Sites } from '../../spaces/sites.ts';
import { rowsWhere } from '../../spaces/table.ts';
import { SiteMaterial } from '../../terms/solid/site-material.ts';
import { ElementRecovery, elementsAround } from './elements.ts';
import { applyFit, fitAround, pointRecovery } from './points.ts';

/** Takes the values of one body's sites to some places, those on its surface too. It holds while `body.sites` does. */
export interface Recovery {
  /** Where they began. */
  places: Float64Array;
  /** For each, the site whose material stands for it, or -1 where it is a site and keeps its values. */
  nearest: Int32Array;
  apply(values: Float64Array, width: number): Float64Array;
}

const ZERO = new Float64Array(9);
const [ofElements, ofPoints] = [new WeakMap<Sites, ElementRecovery>(), new WeakMap<Sites, Recovery>()];

/** To the nodes of elements, or to material points: what field files show, and extremes are taken of. */
export function recoveryOf(body: Body): Recovery {
  return body.mesh ? nodalRecovery(body, body.mesh) : kept(ofPoints, body, () => pointRecovery(body));
}

export function nodalRecovery(body: Body, mesh: SolidMesh): ElementRecovery {
  return kept(ofElements, body, () => new ElementRecovery(body, mesh));
}

/** To one place, in agreement with `recoveryOf`. On a mesh, it lies at `chart` in the element `host`. */
export function recoveryAt(body: Body, at: Point, host: number, chart: Point): Recovery {
  const { mesh, sites } = body;
  const places = Float64Array.from(at);
  const only = (site: number): Int32Array => Int32Array.of(site);
  if (!mesh) {
    const fit = fitAround(body, host, at, 1);
    return {
      places,
      nearest: only(fit.nearest),
      apply: (values, width) => applyFit(fit, values, width, new Float64Array(width)),
    };
  }
  const nodal = new ElementRecovery(body, mesh, elementsAround(mesh, host));
  const e = nodal.elements.indexOf(host);
  const nodes = [...nodal.connectivity.subarray(nodal.start[e], nodal.start[e + 1])];
  const shapes = new Float64Array(4 * nodes.length);
  mesh.types[host].evaluate(...chart, shapes, 0);
  const away = (site: number): number => distance(pointAt(sites.initial, 3 * site), at);
  const nearest = [
    ...nodes.map((node) => nodal.nearest[node]),
    ...rowsWhere(sites.count, (site) => sites.host[site] === host),
  ].reduce((best, site) => (away(site) < away(best) ? site : best));
  const fit = { sites: nodes, factors: [...shapes], nearest };
  return {
    places,
    nearest: only(nearest),
    apply: (values, width) => applyFit(fit, nodal.apply(values, width), width, new Float64Array(width)),
  };
}

export function recoverPlasticStrain({ sites }: Body, recovery: Recovery): Float64Array {
  return recovery.apply(sites.plasticStrain, 1).map((strain) => Math.max(strain, 0));
}

/** A stress that the nearest site could not reach without yielding is returned to its yield surface, by its own law. */
export function recoverStress(body: Body, recovery: Recovery): Float64Array {
  const { sites, space } = body;
  const { law } = body.substance;
  const stress = recovery.apply(sites.stress, 6);
  // Before its first stage a material has no state, and has the stress that it was given.
  if (!law.plastic || sites.widths.state !== law.stateSize) return stress;
  const material = new SiteMaterial(body);
  const { point } = material;
  const { increment } = point;
  const change = new Float64Array(6);
  const meanOf = (values: Float64Array, at: number): number => (values[at] + values[at + 1] + values[at + 2]) / 3;
  const isSheet = space.frame.model === 'plane-stress';
  recovery.nearest.forEach((site, row) => {
    if (site < 0) return;
    const volume = space.frame.finite ? 1 + sites.materialExpansion[site] : 1;
    for (let i = 0; i < 6; i++)
      change[i] = (volume * (stress[6 * row + i] - sites.stress[6 * site + i])) / (2 * sites.shear[site]);
    addSymmetricPart(change, 0, ZERO, increment);
    addToDiagonal(
      increment,
      meanOf(change, 0) * ((law.frictional ? (2 * sites.shear[site]) / (3 * sites.bulk[site]) : 0) - 1),
    );
    material.load(site);
    const answers = law.update(point, false);
    if (answers && point.plasticStrain <= sites.plasticStrain[site]) return;
    if (!answers || (isSheet && law.frictional))
      return stress.set(sites.stress.subarray(6 * site, 6 * site + 6), 6 * row);
    pack(point.stress, change, 0);
    // Without friction the pressure is free, and need not be the law's.
    const shift = law.frictional
      ? 0
      : isSheet
        ? -change[2] / volume
        : meanOf(stress, 6 * row) - meanOf(change, 0) / volume;
    for (let i = 0; i < 6; i++) stress[6 * row + i] = change[i] / volume + (i < 3 ? shift : 0);
  });
  return stress;
}

function kept<Kind>(known: WeakMap<Sites, Kind>, { sites }: Body, make: () => Kind): Kind {
  const recovery = known.get(sites) ?? make();
  known.set(sites, recovery);
  return recovery;
}
