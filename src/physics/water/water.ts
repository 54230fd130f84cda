import * as z from 'zod';
import { InputError } from '../../errors.ts';
import { substancesOf } from '../../model/bodies.ts';
import type { Model } from '../../model/model.ts';
import { physics, type Component, type LocalField } from '../../model/physics.ts';
import type { Entry } from '../../problem/entry.ts';
import { bounded, notNegative, optional } from '../../problem/materials.ts';
import { flows } from '../../problem/regime.ts';
import { valueSchema as value } from '../../problem/schema-geometry.ts';
import { may, oneOrEach } from '../../problem/schema.ts';
import type { BodySpec, MaterialSpec } from '../../problem/types.ts';
import { pressureLevels } from '../solid/enclosure.ts';
import { Drainage } from './drainage.ts';
import { beyondLimits } from './limits.ts';
import { waterNotes } from './notes.ts';
import { elevationOf, holdsWater, PORE_PRESSURE, stillPressure, type WaterSpec } from './porosity.ts';
import { waterTerms } from './water-terms.ts';

declare module '../../problem/types.ts' {
  interface Problem {
    water?: WaterSpec;
  }
  interface MaterialSpec {
    dryDensity?: Expression;
    porosity?: Expression;
    conductivity?: readonly [Expression, Expression, Expression];
    /** Whether the conductivity follows the porosity. */
    kozenyCarman?: boolean;
  }
  interface BodySpec {
    /** Whether its pore pressure is an unknown. */
    porous?: boolean;
    impermeable?: boolean;
    initialPorePressure?: Expression;
  }
  interface Quantities {
    water: { kind: 'pore-pressure' | 'flux'; value: Expression; drains: true };
  }
}

declare module '../../spaces/sites.ts' {
  interface SiteColumns {
    water: 'porePressure';
  }
}

const KEYS = {
  problem: {
    water: z
      .strictObject({
        density: value.optional(),
        'unit-weight': value,
        K: may(value, 'Bulk modulus. Default: incompressible.'),
        table: may(value, 'Elevation of the water table.'),
      })
      .optional(),
  },
  material: {
    'dry-density': may(value, 'Density above the water table.'),
    porosity: may(value, 'Volume of pores over total volume.'),
    conductivity: may(oneOrEach, 'Hydraulic conductivity, length over time: one number, or one per axis.'),
    'kozeny-carman': may(z.boolean(), 'Let conductivity follow porosity.'),
  },
  body: {
    impermeable: may(
      z.boolean(),
      'true: it seals the ground that it touches, and holds no pore pressure. false: it drains it.',
    ),
  },
  initial: { 'pore-pressure': value.optional() },
  condition: {
    'pore-pressure': may(value, 'Drains the surface at this pressure.'),
    flux: may(value, 'Outward flow per area.'),
  },
};

const excess: LocalField = (body, site, { water }) =>
  body.sites.porePressure[site] - stillPressure(body, water, elevationOf(body, site));

/** Pore water, which stands at the table's pressure or flows through the skeleton. */
export const water = physics(KEYS, {
  mechanical: true,
  columns: { porePressure: 1 },
  fields: { 'pore-pressure': ({ sites }, site) => sites.porePressure[site], 'excess-pore-pressure': excess },
  conditions: { 'pore-pressure': Drainage, flux: Drainage },
  readProblem(root) {
    const entry = root.get('water');
    if (!entry.given) return {};
    const density = entry.get('density').given ? entry.get('density').positive() : undefined;
    const [unitWeight, bulk] = [entry.get('unit-weight').positive(), entry.get('K').positive(Infinity)];
    const table = entry.get('table').given ? entry.get('table').number() : undefined;
    return { water: { ...entry.located(), density, unitWeight, bulk, table } };
  },
  readMaterial(entry, spec) {
    const [porosity, conductivity] = [entry.get('porosity'), entry.get('conductivity')];
    if (porosity.given) {
      spec.porosity = bounded(porosity, (n) => n > 0 && n < 1, 'above 0 and below 1: a porosity is a fraction');
      spec.numbers = new Map(spec.numbers).set('porosity', spec.porosity);
    }
    if (conductivity.given) spec.conductivity = conductivity.eachAxis(notNegative);
    spec.kozenyCarman = entry.get('kozeny-carman').value ?? false;
    if (spec.kozenyCarman && !(porosity.given && conductivity.given))
      entry.get('kozeny-carman').fail('it needs a porosity and a conductivity', 'Add both to the material.');
    if (!spec.density) entry.forbid(['dry-density'], 'needs "density" beside it', 'Add the saturated "density".');
    spec.dryDensity = optional(entry.get('dry-density'));
  },
  readBody(entry, spec, given) {
    const [formulation, impermeable] = [entry.get('formulation'), entry.get('impermeable')];
    spec.porous = formulation.value === 'u-pw';
    spec.impermeable = impermeable.value;
    if (spec.porous) {
      if (!given('water'))
        formulation.fail('u-pw needs water', 'Add "water: { density: …, unit-weight: … }" at the top level.');
      entry.forbid(['impermeable'], 'belongs to a body without pore water', 'Remove it, or "formulation: u-pw".');
      checkPorous(spec.material, formulation);
    } else entry.get('initial').forbid(['pore-pressure'], 'needs a body with pore water', GIVE_WATER);
    if (!given('water') && impermeable.given) impermeable.note('it has no effect without `water`');
    spec.initialPorePressure = entry.get('initial').get('pore-pressure').optionalExpression(entry.coordinates());
  },
  readInteraction(entry, { kind }, bodies) {
    const drain = bodies.find(({ impermeable }) => impermeable === false);
    if (kind === 'contact' && drain && bodies.some(({ porous }) => porous))
      entry.warn(`"${drain.name}" drains nothing through a contact: use a bond, or give the face a \`pore-pressure\``);
  },
  readCondition(entry, allowed, reached) {
    const kind = entry.oneOf(['pore-pressure', 'flux']);
    if (!entry.get('where').given) entry.fail(`"${kind}" needs a place to act`, 'Add "where".');
    const lack = entry.get('body').given ? `"${reached[0].name}" has none` : 'no body has any';
    if (!reached.some(({ porous }) => porous))
      entry.get(kind).fail(`"${kind}" drains pore water, but ${lack}`, GIVE_WATER);
    return { kind, value: entry.get(kind).expression(allowed), drains: true };
  },
  checkStage(entry, { materials }) {
    for (const [{ name, porous }, material] of materials)
      if (porous) checkPorous(material, entry.get('materials').get(name));
  },
  initialise(body, { water, dimension }) {
    const { porePressure, initial } = body.sites;
    for (let site = 0; water && site < porePressure.length; site++)
      porePressure[site] =
        body.spec.initialPorePressure?.at(body.variablesAt(site)) ??
        stillPressure(body, water, initial[3 * site + dimension - 1]);
  },
  create: (model) => (model.problem.water ? [groundwater(model, model.problem.water)] : []),
});

const GIVE_WATER = 'Give the body "formulation: u-pw".';

/** `user` is the key that asks the material to hold pore water. */
function checkPorous(material: MaterialSpec | undefined, user: Entry<unknown>): void {
  const missing = (['porosity', 'conductivity'] as const).find((key) => !material?.[key]);
  if (missing)
    user.fail(
      `a u-pw body needs a ${missing}, and the material "${material?.name}" has none`,
      `Add "${missing}" to it.`,
    );
}

function checkSkeleton(model: Model, spec: BodySpec): void {
  const refuse = (reason: string, remedy: string): never => {
    throw new InputError(`\`formulation: u-pw\` ${reason}`, remedy, spec.placeOf('formulation'));
  };
  if (model.frame.model === 'plane-stress')
    refuse('does not apply in plane stress', 'Remove it: a sheet does not lock.');
  const stiff = substancesOf(model, spec).find(({ law }) => law.incompressible);
  if (stiff)
    refuse(
      `cannot carry the incompressible material "${stiff.spec.name}"`,
      "Give the drained Poisson's ratio of the skeleton.",
    );
}

function groundwater(model: Model, water: WaterSpec): Component {
  const porous = model.bodies.filter(holdsWater);
  for (const { spec } of porous) checkSkeleton(model, spec);
  return {
    fieldTerms: (bodies, setting) => waterTerms(bodies, setting, water, model.scalarSystem),
    terms({ stage, unknowns }) {
      const drains =
        flows(stage) && model.conditionsInForce().some(({ spec }) => spec.quantity.kind === 'pore-pressure');
      return drains || water.bulk < Infinity ? [] : pressureLevels(model, unknowns, holdsWater, () => PORE_PRESSURE);
    },
    enter(stage) {
      for (const { space } of model.bodies) space.memory.forget(PORE_PRESSURE);
      model.warnings.push(...beyondLimits('enter', { model, stage, water }), ...waterNotes(model, stage, water));
    },
    afterStep({ step: { stage, last } }) {
      if (model.frame.finite && water.table !== undefined && !stage.regime.inPlace)
        for (const body of model.activeBodies().filter((body) => !holdsWater(body)))
          body.sites.porePressure.forEach(
            (_, site, all) => (all[site] = stillPressure(body, water, elevationOf(body, site))),
          );
      if (last) model.warnings.push(...beyondLimits('leave', { model, stage, water }));
    },
    outputs(body) {
      const { porePressure } = body.sites;
      const shown = { 'pore-pressure': porePressure.slice() };
      if (water.table === undefined || porous.length === 0) return shown;
      return { ...shown, 'excess-pore-pressure': porePressure.map((_, site) => excess(body, site, model.problem)) };
    },
  };
}
