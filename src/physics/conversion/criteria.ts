import { InputError } from '../../errors.ts';
import { Spectrum } from '../../math/eigen.ts';
import { invert, multiply } from '../../math/tensor.ts';
import type { Model } from '../../model/model.ts';
import type { BodySpec } from '../../problem/types.ts';
import type { Body } from '../../spaces/body.ts';
import { visitMap } from '../../spaces/mapping.ts';
import type { MeshSpace } from '../../spaces/mesh/mesh-space.ts';
import { rowsWhere } from '../../spaces/table.ts';
import type { Step } from '../../terms/term.ts';
import { placesOf } from './element-points.ts';
import { breakingElements } from './fracture.ts';

/** The elements of a body that have passed its limit. */
export function elementsToConvert(body: Body, space: MeshSpace, step: Step): number[] {
  const { convert } = body.spec;
  if (!convert) return [];
  if (convert.criterion === 'fracture-energy') return breakingElements(body, convert.limit, step);
  const measures = convert.criterion === 'plastic-strain' ? plasticStrains(body, space) : distortions(body, space);
  return rowsWhere(measures.length, (element) => measures[element] >= convert.limit);
}

/** Refuses a criterion that could never be met, or that the points could not follow. */
export function checkConversion({ problem, substanceOf }: Model, spec: BodySpec): void {
  const refuse = (reason: string, remedy: string): never => {
    throw new InputError(reason, remedy, spec.placeOf('convert'));
  };
  const { criterion, limit = 0 } = spec.convert ?? {};
  const materials = [spec.material, ...problem.stages.map((stage) => stage.materials.get(spec.name))].flatMap(
    (material) => material ?? [],
  );
  if (problem.strain === 'finite' && problem.grid?.reset === false)
    refuse('`convert` needs a grid that is reset, for the new points join it where they are', 'Remove `reset: false`.');
  if (criterion === 'plastic-strain' && !materials.some((material) => substanceOf(material).law.plastic))
    refuse(`"${spec.name}" converts by plastic strain, but its material never yields`, 'Convert by `distortion`.');
  if (criterion === 'distortion' && problem.strain === 'small')
    refuse('elements do not distort at `strain: small`', 'Use finite strain.');
  if (criterion === 'distortion' && limit <= 1)
    refuse(
      '`distortion` is the greatest stretch over the least, which starts at 1',
      'Give a limit above 1, such as 3.',
    );
  if (criterion !== 'fracture-energy') return;
  const unfit = materials.find((material) => material.model !== 'elastic' || substanceOf(material).law.locks);
  if (unfit) {
    refuse(
      `\`fracture-energy\` cannot crack the material "${unfit.name}"`,
      "Use `model: elastic` with a Poisson's ratio below 0.45.",
    );
  }
  if (spec.formulation === 'f-bar' || spec.formulation === 'u-p')
    refuse(`\`fracture-energy\` does not work with \`formulation: ${spec.formulation}\``, 'Remove the formulation.');
  const later = problem.stages.find((stage) => stage.materials.has(spec.name));
  if (later)
    refuse(`the stage "${later.name}" changes the material of a body that may have cracked`, 'Keep its material.');
}

/** The mean over each element. */
function plasticStrains(body: Body, space: MeshSpace): Float64Array {
  const { host, initialVolume, plasticStrain } = body.sites;
  const [sums, volumes] = [0, 1].map(() => new Float64Array(space.meshOf(body).mesh.types.length));
  host.forEach((element, site) => {
    sums[element] += initialVolume[site] * plasticStrain[site];
    volumes[element] += initialVolume[site];
  });
  return sums.map((sum, element) => sum / (volumes[element] || 1));
}

/** The greatest stretch over the least, within the model's plane, at each element's worst integration point. */
function distortions(body: Body, space: MeshSpace): Float64Array {
  const { frame } = space;
  const { sites } = body;
  const worst = new Float64Array(space.meshOf(body).mesh.types.length);
  const patches = space.chartShapes(body, sites);
  const inverses = new Float64Array(9 * sites.count);
  const inverseAt = (site: number): Float64Array => inverses.subarray(9 * site, 9 * site + 9);
  const [f, squared] = [new Float64Array(9), new Float64Array(9)];
  const spectrum = new Spectrum();
  visitMap(frame, patches, space.initialNodes, (site, _, jacobian) => invert(jacobian, inverseAt(site)));
  visitMap(frame, patches, placesOf(space), (site, _, jacobian) => {
    multiply(jacobian, inverseAt(site), f);
    for (let i = 0; i < 9; i += 3)
      for (let j = 0; j < 9; j += 3) squared[i + j / 3] = f[i] * f[j] + f[i + 1] * f[j + 1] + f[i + 2] * f[j + 2];
    // In the plane, the third value is put between the other two.
    if (frame.dimension === 2) squared[8] = (squared[0] + squared[4]) / 2;
    spectrum.decompose(squared);
    const ratio = Math.sqrt(Math.max(...spectrum.values) / Math.min(...spectrum.values));
    worst[sites.host[site]] = Math.max(worst[sites.host[site]], ratio);
  });
  return worst;
}
