import type { Where } from '../../geometry/types.ts';
import type { Model } from '../../model/model.ts';
import { physics } from '../../model/physics.ts';
import { constant } from '../../problem/expression.ts';
import { comesToRest } from '../../problem/regime.ts';
import { Absorbing } from './absorbing.ts';
import { Gravity } from './gravity.ts';
import { KEYS, readMechanical } from './keys.ts';
import { strayPointTerms } from './stray-points.ts';
import { SupportChecks } from './support-checks.ts';
import { isSupport, shareOut, Support, supportsInForce } from './support.ts';
import { SurfaceLoad } from './surface-load.ts';

/** Supports and loads. It also applies the conditions of every other physics, in the order of the problem. */
export const conditions = physics(
  { condition: KEYS },
  {
    conditions: {
      displacement: Support,
      rotation: Support,
      acceleration: Support,
      tie: Support,
      traction: SurfaceLoad,
      pressure: SurfaceLoad,
      force: SurfaceLoad,
      gravity: Gravity,
      absorbing: Absorbing,
    },
    readCondition: readMechanical,
    create: (model) => [
      {
        ready() {
          if (model.frame.axisymmetric) model.conditions.unshift(axisSupport(model));
          const supports = model.conditions.filter(isSupport);
          for (const { tie } of supports) tie?.findDrivers(supports);
        },
        terms: (setting) => [
          ...model.conditionsInForce().flatMap((one) => (setting.unknowns.has(one.field) ? one.terms(setting) : [])),
          ...(setting.stage.regime.deforms ? supportsInForce(model) : []).flatMap((one) =>
            strayPointTerms(one, setting),
          ),
        ],
        enter(stage, before) {
          const supports = shareOut(model);
          const inherited = supports
            .filter((one) => one.timing.stage === stage && one.inherit())
            .map((one) => one.predecessor);
          if (comesToRest(stage)) for (const support of supports) support.halt();
          return stage.regime.ramps && before.some((one) => !one.timing.inForce && !inherited.includes(one));
        },
      },
      new SupportChecks(model),
    ],
  },
);

/** The axis of an axisymmetric model holds what lies on it. No user can give its name. */
function axisSupport({ problem: { place, placeOf, stages }, frame, bodies }: Model): Support {
  const quantity = { kind: 'displacement', value: [constant(0), undefined, undefined] } as const;
  const where: Where = { ranges: [[0, 0], undefined, undefined], place };
  const axis = new Support({ place, placeOf, name: '\0axis', quantity, where }, stages[0], frame);
  for (const body of bodies) axis.attach(body);
  return axis;
}
