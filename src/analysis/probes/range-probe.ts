import { InputError } from '../../errors.ts';
import { withinRanges } from '../../geometry/select.ts';
import type { Model } from '../../model/model.ts';
import type { ProbeReader } from '../../model/physics.ts';
import type { ProbeSpec } from '../../problem/types.ts';
import type { Body } from '../../spaces/body.ts';
import { rowsWhere } from '../../spaces/table.ts';
import { recoveryOf } from '../recovery/recovery.ts';
import { recoveredField } from './local-fields.ts';

/** An exact field this far below its distance from the computed one is zero but for rounding. */
const ZERO = 1e-10;

/** An extreme, a mean or an error over the sites of some bodies. Extremes of stress are those of its recovery. */
export function rangeProbe(
  model: Model,
  spec: Extract<ProbeSpec, { kind: 'reduce' | 'error' }>,
  time: () => number,
): ProbeReader {
  const { where } = spec;
  const read = model.localField(spec.field);
  const recovered = spec.kind === 'reduce' && spec.reduce !== 'mean' ? recoveredField(spec.field) : undefined;
  // The stress of a bar would swamp that of the ground, so a truss counts only where it is named.
  const bodies =
    spec.body === undefined
      ? model.bodies
      : [...model.bodies, ...model.trusses].filter((body) => body.spec.name === spec.body);
  const within = (body: Body, places: Float64Array): number[] =>
    rowsWhere(
      places.length / 3,
      (row) => !where || withinRanges(where, places[3 * row], places[3 * row + 1], places[3 * row + 2], body.tolerance),
    );
  const recoveredRows = (body: Body): number[] =>
    recovered && !model.trusses.includes(body) ? within(body, recoveryOf(body).places) : [];
  if (!bodies.some((body) => within(body, body.sites.initial).length > 0 || recoveredRows(body).length > 0))
    throw new InputError(
      `the probe "${spec.name}" covers no material or integration point`,
      'Widen its `where`.',
      spec.placeOf('where'),
    );

  return () => {
    const sums = { volume: 0, value: 0, min: Infinity, max: -Infinity, error: 0, exact: 0 };
    const take = (value: number, volume: number): void => {
      sums.volume += volume;
      sums.value += volume * value;
      sums.min = Math.min(sums.min, value);
      sums.max = Math.max(sums.max, value);
    };
    for (const body of bodies.filter(({ active, sites }) => active && sites.count > 0)) {
      const rows = recoveredRows(body);
      if (recovered && rows.length > 0) {
        const values = recovered(body, recoveryOf(body));
        for (const row of rows) take(values[row], 1);
        continue;
      }
      for (const site of within(body, body.sites.initial)) {
        const volume = body.sites.initialVolume[site];
        if (volume === 0) continue;
        const value = read(body, site);
        take(value, volume);
        if (spec.kind !== 'error') continue;
        const exact = spec.exact.at({ ...body.variablesAt(site), t: time() });
        sums.error += volume * (value - exact) ** 2;
        sums.exact += volume * exact ** 2;
      }
    }
    if (sums.volume === 0) return undefined;
    if (spec.kind === 'reduce') return spec.reduce === 'mean' ? sums.value / sums.volume : sums[spec.reduce];
    return Math.sqrt(sums.error / (sums.exact > ZERO ** 2 * sums.error ? sums.exact : sums.volume));
  };
}
