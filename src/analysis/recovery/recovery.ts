import type { SolidMesh } from '../../geometry/mesh/types.ts';
import type { Point } from '../../geometry/types.ts';
import { distance, pointAt } from '../../geometry/vector.ts';
import { math } from '../../kernel/formula.ts';
import { abs, ONE, select, ZERO } from '../../kernel/scalar.ts';
import { I, Tensor } from '../../kernel/tensor.ts';
import { stateSize } from '../../materials/material.ts';
import { gatherRows, lookUp } from '../../math/arrays.ts';
import { MaterialKernel, tensorOf, type MaterialSite } from '../../physics/solid/site-material.ts';
import type { Body } from '../../spaces/body.ts';
import type { Frame } from '../../spaces/frame.ts';
import type { Sites } from '../../spaces/sites.ts';
import { rowsWhere } from '../../spaces/table.ts';
import { ElementRecovery, elementsAround } from './elements.ts';
import { applyFit, fitAround, PointRecovery } from './points.ts';

/** Takes the values of one body's sites to some places, those on its surface too. It holds while `body.sites` does. */
export interface Recovery {
  /** Where they began. */
  places: Float64Array;
  /** For each, the site whose material stands for it, or -1 where it is a site and keeps its values. */
  nearest: Int32Array;
  apply(values: Float64Array, width: number): Float64Array;
}

const [ofElements, ofPoints] = [new WeakMap<Sites, ElementRecovery>(), new WeakMap<Body, PointRecovery>()];

/** To the nodes of elements, or to material points: what field files show, and extremes are taken of. */
export function recoveryOf(body: Body): Recovery {
  return body.mesh ? nodalRecovery(body, body.mesh) : kept(ofPoints, body, () => new PointRecovery(body)).renewed();
}

export function nodalRecovery(body: Body, mesh: SolidMesh): ElementRecovery {
  return kept(ofElements, body.sites, () => new ElementRecovery(body, mesh));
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
  const { sites, space, substance } = body;
  const stress = recovery.apply(sites.stress, 6);
  // Before its first stage a material has no state, and has the stress that it was given.
  if (!substance.law.plastic || sites.widths.state !== stateSize(substance.law)) return stress;
  const rows = rowsWhere(recovery.nearest.length, (row) => recovery.nearest[row] >= 0);
  const fitted = gatherRows(stress, 6, rows);
  const kernel = new MaterialKernel(body, 'recovery', 0, (site) => ({
    kept: { fitted: returned(site, space.frame).packed },
  }));
  kernel.runAt(lookUp(recovery.nearest, Int32Array.from(rows)), { fitted, timeStep: 1, reduction: 1 });
  rows.forEach((row, i) => stress.set(fitted.subarray(6 * i, 6 * i + 6), 6 * row));
  return stress;
}

function returned({ law, point, site }: MaterialSite, { dimension, finite, model }: Frame): Tensor {
  const [fitted, own] = ['fitted', 'stress'].map((column) => tensorOf(site, column, dimension));
  const J = finite ? site('materialExpansion').plus(1) : ONE;
  const change = fitted.minus(own).times(J);
  // Without friction the pressure is free, and need not be the law's.
  const swelling = law.frictional ? math`${change.trace} / (9 * ${site('bulk')})` : ZERO;
  const response = law.update(point, change.deviator.times(math`1 / (2 * ${site('shear')})`).plus(I.times(swelling)));
  const cauchy = response.stress.times(ONE.over(J));
  const isSheet = model === 'plane-stress';
  const shift = isSheet ? cauchy.at(2, 2).times(-1) : math`(${fitted.trace} - ${cauchy.trace}) / 3`;
  const onSurface = law.frictional ? (isSheet ? own : cauchy) : cauchy.plus(I.times(shift));
  const [answers, yields] = [abs(cauchy.trace).below(Infinity), response.plasticStrain.above(site('plasticStrain'))];
  return new Tensor((i, j) => select(answers, select(yields, onSurface.at(i, j), fitted.at(i, j)), own.at(i, j)));
}

function kept<Key extends object, Kind>(known: WeakMap<Key, Kind>, key: Key, make: () => Kind): Kind {
  const recovery = known.get(key) ?? make();
  known.set(key, recovery);
  return recovery;
}
