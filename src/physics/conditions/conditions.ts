import type { Condition } from '../../model/condition.ts';
import type { ConditionSpec, Quantity, StageSpec } from '../../problem/types.ts';
import type { Frame } from '../../spaces/frame.ts';
import { Drainage } from '../water/drainage.ts';
import { Absorbing } from './absorbing.ts';
import { Gravity } from './gravity.ts';
import { Support } from './support.ts';
import { SurfaceLoad } from './surface-load.ts';

export const CONDITIONS: Record<
  Quantity['kind'],
  new (spec: ConditionSpec, stage: StageSpec, frame: Frame) => Condition
> = {
  displacement: Support,
  rotation: Support,
  acceleration: Support,
  tie: Support,
  traction: SurfaceLoad,
  pressure: SurfaceLoad,
  force: SurfaceLoad,
  gravity: Gravity,
  'pore-pressure': Drainage,
  flux: Drainage,
  absorbing: Absorbing,
};
