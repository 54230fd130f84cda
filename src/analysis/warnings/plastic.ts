import { dilates } from '../../physics/solid/site-material.ts';
import type { Body } from '../../spaces/body.ts';
import {
  DEGREE,
  invariantsAt,
  isMostlyPlastic,
  isUneven,
  meanOver,
  ofEachBody,
  plasticWork,
  propertyAt,
  rough,
  SEVERAL_PERCENT,
} from './scene.ts';

/** From this misfit on, a footing's error is some 4% more than on the same mesh without dilation. */
const LOCKS = 0.01;

/** The share of its greatest strength that a site has lost. */
function lossAt(body: Body, site: number): number {
  const { p, q } = invariantsAt(body, site);
  // Cam-clay softens where it yields above the critical state line.
  if (body.substance.spec.model === 'cam-clay') return Math.max(0, 1 - (propertyAt(body, 'M', site) * p) / q) || 0;
  const at = (key: string, ep: number): number => propertyAt(body, key, site, ep);
  const shear = (ep: number): number =>
    at('yield', ep) + at('cohesion', ep) + Math.max(p, 0) * Math.tan(Math.min(at('friction', ep), 89) * DEGREE);
  const strengths = p > at('tension', 0) ? [shear] : [shear, (ep: number) => at('tension', ep)];
  const past = [1, 1 / 2, 1 / 4, 1 / 16, 0].map((part) => part * body.sites.plasticStrain[site]);
  return Math.max(...strengths.map((of) => 1 - of(past[0]) / Math.max(...past.map(of)) || 0));
}

export const softening = ofEachBody((body) => {
  const { spec } = body.substance;
  const may =
    spec.model === 'cam-clay'
      ? isUneven(body, body.sites.plasticStrain)
      : [...spec.numbers.values()].some(({ uses }) => uses.has('ep'));
  return (
    may &&
    meanOver(body, (site) => lossAt(body, site), plasticWork(body)) > SEVERAL_PERCENT &&
    `"${body.spec.name}" has begun to soften, and softening has no length scale, so results past the peak depend on ` +
      'the cell size: compare two sizes, or bound the answer with the peak and the residual strength'
  );
});

/** An element has one change of volume, but each of its sites must dilate as it shears. */
export const dilatantLocking = ofEachBody((body, scene) => {
  const { mesh, sites, spec } = body;
  if (!mesh || body.space.degree > 1 || !dilates(body, scene.stage) || !isMostlyPlastic(scene)) return false;
  const least = new Float64Array(mesh.types.length).fill(Infinity);
  sites.host.forEach((element, site) => (least[element] = Math.min(least[element], sites.plasticStrain[site])));
  const misfit = (site: number): number =>
    Math.sin(propertyAt(body, scene.stage.regime.weakens?.davis ? 'friction' : 'dilation', site) * DEGREE) *
    (1 - least[sites.host[site]] / sites.plasticStrain[site] || 0);
  return (
    meanOver(body, misfit, plasticWork(body)) > LOCKS &&
    `the soil of "${spec.name}" dilates as it flows, which locks linear elements and makes it too strong: ` +
      'use quadratic elements, or points'
  );
});

export const looseSand = ofEachBody((body) => {
  const { sites, space, substance, spec } = body;
  if (!space.frame.finite || !substance.law.granular || substance.spec.model === 'cam-clay') return false;
  const gain = meanOver(body, (site) => {
    if (sites.expansion[site] <= 0 || sites.plasticStrain[site] === 0) return 0;
    // Flow at an angle of dilation ψ adds no more than 3 sin ψ of its plastic strain to ln J.
    const dilation = Math.max(propertyAt(body, 'dilation', site, 0), propertyAt(body, 'dilation', site));
    return Math.max(0, sites.expansion[site] - Math.expm1(3 * Math.sin(dilation * DEGREE) * sites.plasticStrain[site]));
  });
  return (
    gain > SEVERAL_PERCENT &&
    `"${spec.name}" has gained ${rough(100 * gain)}% in volume by coming apart, and soil forgets how far it has ` +
      'opened, so it stays too loose: take shorter steps, and judge heights against the `volume` probe'
  );
});
