import type { SparseSystem } from '../../linear/types.ts';
import type { Setting } from '../../model/condition.ts';
import type { Body } from '../../spaces/body.ts';
import { Transfer } from '../../spaces/transfer.ts';
import type { Term } from '../../terms/term.ts';
import { bordersOf } from './borders.ts';
import { Drain } from './drainage.ts';
import { GivenPressure } from './given-pressure.ts';
import { PoreWater, type PoreField } from './pore-water.ts';
import { holdsWater, hydrostatic, PORE_PRESSURE, type WaterSpec } from './porosity.ts';

/** The water in the active bodies of one space. */
export function waterTerms(
  bodies: readonly Body[],
  setting: Setting,
  water: WaterSpec,
  system: () => SparseSystem,
): Term[] {
  const { unknowns, stage } = setting;
  const { space } = bodies[0];
  const displacement = unknowns.displacement(space);
  const coupled = stage.regime.flow === 'frozen' ? [] : bodies.filter(holdsWater);
  const isWet = (body: Body): boolean => holdsWater(body) || (water.table !== undefined && !body.spec.impermeable);
  const given = bodies.filter((body) => !coupled.includes(body) && isWet(body));
  const terms: Term[] = given.map((body) => new GivenPressure(body, displacement));
  if (coupled.length === 0) return terms;

  const { shear, size } = coupled[0].typical();
  const field = unknowns.addField(space, PORE_PRESSURE, coupled, { size: 1, toForce: [shear / size] });
  const pore: PoreField = {
    field,
    before: space.memory.recall(PORE_PRESSURE, space, []) ?? pressureAtNodes(coupled, system()),
  };
  const carrier: Term = {
    couplings: [],
    begin: (_step, start) => field.add(pore.before, start.x),
    commit: ({ x }) => {
      pore.before = field.read(x);
      if (space.fixed) space.memory.store(PORE_PRESSURE, space, pore.before);
    },
  };
  const drains = coupled.flatMap((body) => drainsBeside(body, pore, setting, water));
  return [...terms, ...coupled.map((body) => new PoreWater(body, displacement, pore, water)), ...drains, carrier];
}

function pressureAtNodes(bodies: readonly Body[], system: SparseSystem): Float64Array {
  const transfer = new Transfer(
    bodies,
    bodies.map((body) => body.volumes()),
    bodies[0].space.ghost(bodies),
    ({ volume }) => volume,
  );
  return transfer.toNodes(system, 1, [({ sites }) => sites.porePressure])[0];
}

/** A joined body without pore pressure of its own drains the face that it shares, unless it seals it. */
function drainsBeside(body: Body, { field }: PoreField, setting: Setting, water: WaterSpec): Term[] {
  const { surface, space } = body;
  const shared = surface.pick(bordersOf(body, setting).flatMap(({ facet, seals }) => (seals ? [] : facet)));
  return shared.count > 0
    ? [
        new Drain('pressure', field, shared, water, ({ position }) =>
          hydrostatic(water, position[space.frame.dimension - 1]),
        ),
      ]
    : [];
}
