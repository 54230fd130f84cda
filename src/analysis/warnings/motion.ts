import { distance, dot, pointAt } from '../../geometry/vector.ts';
import { sumOf, weighRows } from '../../math/arrays.ts';
import { Spectrum } from '../../math/eigen.ts';
import { invert, multiply } from '../../math/tensor.ts';
import type { Body } from '../../spaces/body.ts';
import { GridSpace } from '../../spaces/grid/grid-space.ts';
import { INITIAL } from '../../spaces/surface.ts';
import { shareOf, someFacesOf, strainOf } from './faces.ts';
import {
  DEGREE,
  invariantsAt,
  isUneven,
  meanOver,
  ofEachBody,
  plasticWork,
  rough,
  SEVERAL_PERCENT,
  workOn,
  type Scene,
} from './scene.ts';

/** The greatest stretch over the least, from which moving points lose their hold on an elastic solid. */
const FAR = 4;
/** Linear theory leaves out the square of a rotation. */
const TURN = Math.sqrt(SEVERAL_PERCENT);

export const crossedLines = ofEachBody((body) => {
  const { space, sites, spec } = body;
  if (!(space instanceof GridSpace) || space.fixed || space.spec.basis !== 'linear' || space.spec.mesh) return false;
  const cellOf = (of: Float64Array, site: number): number => space.background.cellAt(...pointAt(of, 3 * site));
  return (
    meanOver(body, (site) => cellOf(sites.chart, site) !== cellOf(sites.initial, site)) > 0.01 &&
    `points of "${spec.name}" have crossed grid lines, where stresses on the \`linear\` basis are far off: ` +
      'use `bspline2`, or `grid.reset: false`'
  );
});

export const farStretch = ofEachBody((body) => {
  const { space, sites, substance, spec } = body;
  if (space.fixed || substance.law.plastic || body.isFluid || body.origin) return false;
  const [F, b, spectrum] = [new Float64Array(9), new Float64Array(9), new Spectrum()];
  const isFar = (site: number): boolean => {
    invert(sites.initialEdges.subarray(9 * site, 9 * site + 9), F);
    multiply(sites.edges.subarray(9 * site, 9 * site + 9), F, F);
    if (space.frame.dimension === 2) F[8] = (1 + sites.expansion[site]) / (F[0] * F[4] - F[1] * F[3]);
    for (let i = 0; i < 9; i++) b[i] = dot(pointAt(F, i - (i % 3)), pointAt(F, 3 * (i % 3)));
    spectrum.decompose(b);
    return Math.max(...spectrum.values) > FAR ** 2 * Math.min(...spectrum.values);
  };
  // Such a stretch stores well over a tenth of the shear modulus, which spares most sites the eigenvalues.
  return (
    meanOver(body, (site) => sites.energy[site] > sites.shear[site] / 10 && isFar(site), sites.energy) > 0.25 &&
    isUneven(body, sites.energy) &&
    `"${spec.name}" is stretched or squeezed too far for moving points, whose stresses then scatter: ` +
      'use `grid.reset: false`, or elements'
  );
});

/** The logarithmic strain across a sheet, as if it had been loaded in proportion. */
function thinningAt(body: Body, site: number): number {
  const { expansion, shear, plasticStrain } = body.sites;
  const { p, q } = invariantsAt(body, site);
  return Math.log1p(expansion[site]) / 3 + p * (1 / (2 * shear[site]) + (q > 0 ? (1.5 * plasticStrain[site]) / q : 0));
}

export function thinnedSheet({ model }: Scene): string[] {
  if (!model.frame.finite || model.frame.model !== 'plane-stress') return [];
  const thinned = model.conditionsInForce().find(({ spec, regions }) =>
    (spec.quantity.kind === 'pressure' ? regions : []).some((region) => {
      const { body, count } = region;
      const { initial, size } = body.sites;
      const places = Array.from({ length: Math.min(count, 8) }, (_, i) =>
        region.centre(Math.floor((i * count) / Math.min(count, 8)), INITIAL),
      );
      const near = size.map((cell, site) =>
        Number(places.some((at) => distance(at, pointAt(initial, 3 * site)) < cell)),
      );
      return body.active && meanOver(body, (site) => Math.abs(thinningAt(body, site)), near) > SEVERAL_PERCENT;
    }),
  );
  if (!thinned) return [];
  return [
    `the sheet has changed its thickness by more than 5% under the pressure "${thinned.spec.name}", which in plane ` +
      'stress acts on the initial thickness: scale the pressure by the change, or use `model: 3d`',
  ];
}

/** A mechanism of collapse and a flow are meant to keep their first shape, however far they go. Hardening is not. */
export const notSmall = ofEachBody((body, scene) => {
  const { model, stage, bodies } = scene;
  if (model.frame.finite || stage.regime.inPlace || body.isFluid || body.origin) return false;
  const hardens = body.substance.spec.numbers.get('yield')?.uses.has('ep');
  const flowed = bodies.reduce((sum, one) => sum + sumOf(weighRows(plasticWork(one), 1, one.sites.initialVolume)), 0);
  if (!hardens && flowed > workOn(scene, bodies).stored) return false;
  const faces = someFacesOf(body);
  const isLarge = (part: 'stretch' | 'turn', limit: number): boolean =>
    shareOf(faces, (face) => strainOf(face)[part] > 1.001 * limit) > 0.1;
  const cause = isLarge('turn', TURN)
    ? `turns by more than ${rough(TURN / DEGREE)}°`
    : isLarge('stretch', SEVERAL_PERCENT) && 'is strained by more than 5%';
  return cause && `"${body.spec.name}" ${cause}, which is too much for \`strain: small\`: use \`strain: finite\``;
});
