import * as z from 'zod';
import { materialAfter, substancesOf } from '../../model/bodies.ts';
import type { Setting } from '../../model/condition.ts';
import type { Model } from '../../model/model.ts';
import { physics } from '../../model/physics.ts';
import { optional } from '../../problem/materials.ts';
import { comesToRest, followsMotion } from '../../problem/regime.ts';
import { valueSchema as value } from '../../problem/schema-geometry.ts';
import { may, vector } from '../../problem/schema.ts';
import type { StageSpec } from '../../problem/types.ts';
import type { Body } from '../../spaces/body.ts';
import { resetColumn } from '../../spaces/table.ts';
import type { Term } from '../../terms/term.ts';
import { DISPLACEMENT, INCREMENT } from '../../terms/unknowns.ts';
import { setStressAtRest } from './at-rest.ts';
import { ElasticDamping } from './elastic-damping.ts';
import { pressureLevels } from './enclosure.ts';
import { FIELDS } from './fields.ts';
import { formulationOf, solidTerms } from './formulations.ts';
import { DisplacementGhost } from './ghost-penalty.ts';
import { Inertia, RATES } from './inertia.ts';
import { changeMass, enterMaterial, renewMaterial, setInitialState } from './initial-state.ts';
import { linearisedSolid } from './linearised.ts';
import { pressureName } from './mixed.ts';
import { placeOnGround, resetDisplacement, restartDisplacement } from './placement.ts';
import { Release } from './release.ts';

const COLUMNS = {
  velocity: 3,
  acceleration: 3,
  /** The acceleration that generalized-α carries beside the true one. */
  pseudoAcceleration: 3,
  /** J − 1 as the material sees it. It differs from `expansion` where a formulation cures locking. */
  materialExpansion: 1,
  /** For F-bar's predictor: the last step's part of the latter, and its change of mean stress. */
  lastDilation: 1,
  lastMeanStress: 1,
  /** The material's own numbers. */
  state: 0,
  /** Effective Cauchy stress, in the order xx, yy, zz, xy, yz, xz. */
  stress: 6,
  /** The stress that it was given or, in `u-p` of a higher degree, that it last had at rest. */
  restStress: 6,
  plasticStrain: 1,
  /** Per initial volume. */
  energy: 1,
  dissipation: 1,
};

declare module '../../spaces/sites.ts' {
  interface SiteColumns {
    solid: keyof typeof COLUMNS;
  }
}

const STRESSES = { xx: value, yy: value, zz: value, xy: value, yz: value, xz: value };

const KEYS = {
  material: { K0: may(value, 'Horizontal over vertical effective stress at rest.') },
  body: {
    stabilization: may(z.enum(['asgs', 'osgs', 'ppp']), 'For u-p. Default: asgs.'),
    projection: may(z.enum(['cell', 'spline']), 'For f-bar: what the change of volume is projected on.'),
  },
  initial: { velocity: vector.optional(), stress: z.strictObject(STRESSES).partial().optional() },
};

/** The balance of momentum in bodies of points and of elements. */
export const solid = physics(KEYS, {
  mechanical: true,
  columns: COLUMNS,
  fields: FIELDS,
  readMaterial: (entry, spec) => void (spec.K0 = optional(entry.get('K0'))),
  readBody(entry, spec) {
    const formulation = entry.get('formulation').value;
    if (formulation && formulation !== 'u-p') entry.forbid(['stabilization'], `belongs to u-p, not to ${formulation}`);
    if (formulation === 'displacement' || formulation === 'u-p')
      entry.forbid(['projection'], `belongs to f-bar, not to ${formulation}`);
    // That one asks for pore water, and leaves the skeleton's formulation open.
    spec.formulation = formulation === 'u-pw' ? undefined : formulation;
    spec.stabilization = entry.get('stabilization').value;
    spec.projection = entry.get('projection').value;
    const [velocity, stress] = [entry.get('initial').get('velocity'), entry.get('initial').get('stress')];
    if (entry.context.dimension === 2) stress.forbid(['yz', 'xz'], 'is zero in a plane model');
    if (velocity.given) spec.initial.velocity = velocity.components(entry.coordinates());
    const parts = Object.keys(STRESSES) as (keyof typeof STRESSES)[];
    if (stress.given) spec.initial.stress = parts.map((key) => stress.get(key).optionalExpression(entry.coordinates()));
  },
  initialise: setInitialState,
  create(model) {
    for (const { spec, space } of model.bodies.filter(({ origin }) => !origin))
      for (const substance of substancesOf(model, spec)) formulationOf({ spec, space, substance });
    const incompressible = ({ substance }: Body): boolean => substance.law.incompressible;
    return [
      {
        fieldTerms: (bodies, setting) => momentum(model, bodies, setting),
        terms: ({ unknowns }) => pressureLevels(model, unknowns, incompressible, pressureName),
        enter: (stage) => enter(model, stage),
      },
    ];
  },
});

function momentum(model: Model, bodies: readonly Body[], { unknowns, stage }: Setting): Term[] {
  const { space } = bodies[0];
  const field = unknowns.addField(space, DISPLACEMENT, bodies, { size: model.frame.dimension });
  const ghost = space.ghost(bodies);
  return [
    ...(ghost ? [new DisplacementGhost(bodies, field, ghost)] : []),
    ...(stage.regime.inertia ? [new Inertia(bodies, field, ghost, stage, model.scalarSystem())] : []),
    ...bodies.flatMap((body) => [
      ...solidTerms(body, unknowns, stage),
      new ElasticDamping(body, field),
      new Release(body, field),
      ...(stage.regime.linearised ? [linearisedSolid(body, field)] : []),
    ]),
  ];
}

function enter(model: Model, stage: StageSpec): boolean {
  const { problem } = model;
  const { activate, deactivate, materials, regime } = stage;
  const earlier = problem.stages.slice(0, problem.stages.indexOf(stage));
  const halts = followsMotion(problem.stages, stage) && comesToRest(stage);
  for (const body of model.bodies) changeMass(body, materialAfter(earlier, body.spec), problem);
  placeOnGround(model, stage);
  restartDisplacement(model, stage);
  for (const body of model.bodies) {
    const { spec, sites, space } = body;
    const comes = activate.includes(spec.name);
    if (comes) renewMaterial(body, model);
    for (const name of [INCREMENT, ...RATES, ...(regime.atRest ? [pressureName(body)] : [])]) space.memory.forget(name);
    if (halts && !comes && (body.active || deactivate.includes(spec.name)))
      for (const rate of RATES) sites[rate].fill(0);
    resetColumn(sites, 'released', 3);
    if (!regime.atRest) enterMaterial(body, stage, comes || earlier.length === 0);
  }
  if (regime.atRest) setStressAtRest(model, stage);
  if (stage.resetDisplacement) resetDisplacement(model);
  return regime.atRest || (earlier.length > 0 && activate.length + deactivate.length + materials.size > 0);
}
