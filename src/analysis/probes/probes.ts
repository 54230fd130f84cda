import type { Model } from '../../model/model.ts';
import type { ProbeReader } from '../../model/physics.ts';
import { TOTAL_FIELDS } from '../../problem/fields.ts';
import type { ProbeSpec } from '../../problem/types.ts';
import type { Body } from '../../spaces/body.ts';
import type { Progress } from '../progress.ts';
import type { Solver } from '../solver.ts';
import { pointProbe } from './point-probe.ts';
import { rangeProbe } from './range-probe.ts';
import { totalsOf } from './totals.ts';

/** Throws `InputError` for a probe that lies in no body. */
export function probeReader(spec: ProbeSpec, solver: Solver, progress: Progress): ProbeReader {
  const read = unscaledReader(spec, solver, progress);
  return () => {
    const value = read();
    return value === undefined ? undefined : value * spec.scale + 0;
  };
}

function unscaledReader(spec: ProbeSpec, solver: Solver, progress: Progress): ProbeReader {
  const { model } = solver;
  const own = model.components.map((component) => component.probe?.(spec)).find(Boolean);
  if (own) return own;
  if (spec.kind === 'at') return pointProbe(model, spec);
  if (spec.kind === 'reaction') return reactionProbe(model, spec, progress);
  if (spec.kind !== 'total') return rangeProbe(model, spec, () => progress.time);
  if (spec.field === 'iterations') return () => solver.iterations;
  if (!TOTAL_FIELDS.includes(spec.field)) return () => progress.results[spec.field]?.[(spec.mode ?? 1) - 1];
  return () => {
    const { volume, mass, kinetic, strain, momentum } = totalsOf(model, spec.body);
    const values: Record<string, number> = {
      volume,
      mass,
      'energy.kinetic': kinetic,
      'energy.strain': strain,
      'energy.total': kinetic + strain,
    };
    return values[spec.field] ?? momentum['xyz'.indexOf(spec.field.slice(-1))];
  };
}

function reactionProbe(
  model: Model,
  { field, condition, interaction, about }: Extract<ProbeSpec, { kind: 'reaction' }>,
  progress: Progress,
): ProbeReader {
  const axis = 'xyz'.indexOf(field.slice(-1));
  return () => {
    const resultants =
      interaction === undefined
        ? model.conditionsInForce().flatMap(({ spec, resultant }) => (spec.name === condition ? [resultant] : []))
        : model.components.flatMap((component) => component.resultantOf?.(interaction) ?? []);
    if (resultants.length === 0)
      return field !== 'discharge' && startsFromZero(model, progress, condition) ? 0 : undefined;
    return resultants.reduce((sum, resultant) => {
      if (field === 'discharge') return sum + resultant.discharge;
      return sum + (field.startsWith('moment') ? resultant.momentAbout(about) : resultant.force)[axis];
    }, 0);
  };
}

/** Whether a condition is about to begin, having exerted nothing. What holds an initial stress is unknown until a step. */
function startsFromZero(model: Model, { stage, step }: Progress, condition: string | undefined): boolean {
  const stressed = ({ sites }: Body): boolean => sites.stress.some(Boolean) || sites.porePressure.some(Boolean);
  return (
    step < 0 &&
    model.problem.stages[stage].conditions.some(({ name }) => name === condition) &&
    (stage > 0 || !model.activeBodies().some(stressed))
  );
}
