import { norm, perAxis, pointAt } from '../../geometry/vector.ts';
import type { Model } from '../../model/model.ts';
import type { StageSpec } from '../../problem/types.ts';
import type { Body } from '../../spaces/body.ts';
import { Gravity } from './gravity.ts';

/** The size of gravity at a body's first site, at the end of the stage that has just been entered. */
export function finalGravity(model: Model, stage: StageSpec, body: Body): number {
  const spot = { initial: pointAt(body.sites.initial, 0) };
  const gravities = model.conditionsInForce().filter((other) => other instanceof Gravity && other.actsOn(body));
  return norm(
    perAxis((axis) => gravities.reduce((sum, { timing }) => sum + timing.loadAt(axis, spot, stage.duration), 0)),
  );
}
