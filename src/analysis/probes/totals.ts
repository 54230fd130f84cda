import { add } from '../../geometry/vector.ts';
import type { Model } from '../../model/model.ts';
import type { Totals } from '../../model/physics.ts';
import type { Body } from '../../spaces/body.ts';

/** Sums over the active bodies, or over the one that is named. */
export function totalsOf(model: Model, name?: string): Totals {
  const bodies = [...model.bodies, ...model.trusses].filter(
    ({ spec, active }) => active && (name === undefined || spec.name === name),
  );
  const parts = [
    ...bodies.map(totalsOfBody),
    ...model.components.flatMap((component) => component.totals?.(name) ?? []),
  ];
  const sum = (key: Exclude<keyof Totals, 'momentum'>): number => parts.reduce((total, part) => total + part[key], 0);
  return {
    volume: sum('volume'),
    mass: sum('mass'),
    momentum: parts.reduce<Totals['momentum']>((total, { momentum }) => add(total, momentum), [0, 0, 0]),
    kinetic: sum('kinetic'),
    strain: sum('strain'),
    dissipated: sum('dissipated'),
  };
}

function totalsOfBody({ sites }: Body): Totals {
  const totals = {
    volume: 0,
    mass: 0,
    momentum: [0, 0, 0] as [number, number, number],
    kinetic: 0,
    strain: 0,
    dissipated: 0,
  };
  const { count, initialVolume, expansion, mass, energy, dissipation, velocity } = sites;
  for (let site = 0; site < count; site++) {
    totals.volume += initialVolume[site] * (1 + expansion[site]);
    totals.mass += mass[site];
    totals.strain += initialVolume[site] * energy[site];
    totals.dissipated += initialVolume[site] * dissipation[site];
    for (let axis = 0; axis < 3; axis++) {
      const speed = velocity[3 * site + axis];
      totals.momentum[axis] += mass[site] * speed;
      totals.kinetic += (mass[site] * speed * speed) / 2;
    }
  }
  return totals;
}
