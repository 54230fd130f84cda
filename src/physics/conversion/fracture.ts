import { tensileEnergy } from '../../materials/tensile-energy.ts';
import { Spectrum } from '../../math/eigen.ts';
import { unpack } from '../../math/tensor.ts';
import type { Body } from '../../spaces/body.ts';
import { createTable, rowsWhere, type Table } from '../../spaces/table.ts';
import type { Step } from '../../terms/term.ts';

/** The radius of an element's neighbourhood, in its own sizes. */
const RADIUS = 3;
/** In space, the elements along a crack's front break together if their energies are this close. */
const ABREAST = 0.95;
const ANGLES = 36;
/** The radius times the mean of 1/r over a neighbourhood, r being the distance from a crack's front. */
const NEARNESS = { 2: 8 / 3, 3: (15 * Math.PI) / 16 };

/** Per remaining element: its means, with `energy` the tensile energy per volume. */
type Elements = Table<'volume' | 'centre' | 'energy' | 'shear' | 'bulk' | 'size'>;

/**
 * Eigenfracture (Pandolfi and Ortiz 2012; Chihadeh et al. 2023). The energy release rate at an element is that of the
 * crack tip whose field holds the same tensile energy in the element's neighbourhood. Where it reaches the toughness,
 * the most strained element of the neighbourhood breaks.
 */
export function breakingElements(body: Body, toughness: number, step: Step): number[] {
  const { dimension, model } = body.space.frame;
  const elements = meansOf(body);
  const { count, volume, centre, energy, size, shear, bulk } = elements;
  const tipEnergies = new Map<number, number>();
  const ready = rowsWhere(count, (element) => energy[element] > 0).flatMap((element) => {
    const stiffness = Number((bulk[element] / shear[element]).toPrecision(3));
    const tip = tipEnergies.get(stiffness) ?? tipEnergy(stiffness, model === 'plane-stress');
    tipEnergies.set(stiffness, tip);
    const radius = RADIUS * size[element];
    const critical = (toughness * tip * NEARNESS[dimension]) / radius;
    if (energy[element] < critical) return [];
    const sums = { weight: 0, energy: 0 };
    for (let other = 0; other < count; other++) {
      let nearness = 1;
      for (let i = 0; i < 3; i++) nearness -= ((centre[3 * other + i] - centre[3 * element + i]) / radius) ** 2;
      if (!(nearness > 0)) continue;
      if (energy[element] < (dimension === 3 ? ABREAST : 1) * energy[other]) return [];
      sums.weight += nearness * volume[other];
      sums.energy += nearness * volume[other] * energy[other];
    }
    const ratio = sums.energy / (sums.weight * critical);
    return ratio >= 1 ? [{ element, ratio, radius }] : [];
  });
  if (step.stage.regime.inertia) return ready.map(({ element }) => element);
  // At rest, one new crack may relieve all the others, so they start one at a time.
  const worst = ready.reduce((most, each) => (each.ratio > most.ratio ? each : most), ready[0]);
  return ready
    .filter((each) => each === worst || isCrackedNear(body, centre.subarray(3 * each.element), each.radius))
    .map(({ element }) => element);
}

function isCrackedNear({ converted }: Body, centre: Float64Array, radius: number): boolean {
  const initial = converted?.sites.initial ?? [];
  for (let at = 0; at < initial.length; at += 3)
    if (Math.hypot(initial[at] - centre[0], initial[at + 1] - centre[1], initial[at + 2] - centre[2]) < radius)
      return true;
  return false;
}

function meansOf({ sites, mesh }: Body): Elements {
  const elements = createTable(
    { volume: 1, centre: 3, energy: 1, shear: 1, bulk: 1, size: 1 },
    mesh?.types.length ?? 0,
  );
  const stress = new Float64Array(9);
  const spectrum = new Spectrum();
  sites.host.forEach((element, site) => (elements.volume[element] += sites.initialVolume[site]));
  sites.host.forEach((element, site) => {
    const share = sites.initialVolume[site] / elements.volume[element];
    unpack(sites.stress, 6 * site, stress);
    elements.energy[element] += share * tensileEnergy(stress, sites.shear[site], sites.bulk[site], spectrum);
    for (const name of ['shear', 'bulk', 'size'] as const) elements[name][element] += share * sites[name][site];
    for (let i = 0; i < 3; i++) elements.centre[3 * element + i] += share * sites.initial[3 * site + i];
  });
  return elements;
}

/** The tensile energy per volume at unit distance from an opening crack that releases unit energy, averaged round it. */
function tipEnergy(bulkOverShear: number, sheet: boolean): number {
  const stress = new Float64Array(9);
  const nu = (3 * bulkOverShear - 2) / (6 * bulkOverShear + 2);
  const intensity = Math.sqrt((sheet ? 2 * (1 + nu) : 2 / (1 - nu)) / (2 * Math.PI));
  let mean = 0;
  for (let i = 0; i < ANGLES; i++) {
    const half = (Math.PI * (i + 0.5)) / (2 * ANGLES);
    // The principal stresses of Irwin's field.
    stress[0] = intensity * Math.cos(half) * (1 + Math.sin(half));
    stress[4] = intensity * Math.cos(half) * (1 - Math.sin(half));
    stress[8] = sheet ? 0 : nu * (stress[0] + stress[4]);
    mean += tensileEnergy(stress, 1, bulkOverShear) / ANGLES;
  }
  return mean;
}
