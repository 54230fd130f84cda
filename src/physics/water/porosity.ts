import { InputError } from '../../errors.ts';
import type { Located } from '../../problem/types.ts';
import type { Body } from '../../spaces/body.ts';

export interface WaterSpec extends Located {
  density?: number;
  unitWeight: number;
  /** Infinity if it is incompressible. */
  bulk: number;
  table?: number;
}

export const PORE_PRESSURE = 'pore-pressure';

/** Keeps a soil that has been squeezed shut from having a negative porosity. */
const LEAST_POROSITY = 1e-6;

export function holdsWater(body: Body): boolean {
  return body.spec.porous === true;
}

export const elevationOf = (body: Body, site: number): number => body.position(site)[body.space.frame.dimension - 1];

/** Zero above the table, or where there is none. */
export function hydrostatic(water: WaterSpec | undefined, elevation: number): number {
  return water?.table === undefined ? 0 : water.unitWeight * Math.max(0, water.table - elevation);
}

/** What the table gives a body. */
export function stillPressure({ spec }: Body, water: WaterSpec | undefined, elevation: number): number {
  return spec.impermeable ? 0 : hydrostatic(water, elevation);
}

/** As given, and now. The grains keep their volume. */
export function porosityOf(body: Body, site: number): { initial: number; present: number } {
  const { spec } = body.substance;
  const initial = spec.porosity?.at(body.variablesAt(site)) ?? NaN;
  if (!(initial > 0 && initial < 1)) {
    throw new InputError(
      `the porosity of "${spec.name}" is ${initial} in "${body.spec.name}"`,
      'Keep it between 0 and 1.',
      spec.placeOf('porosity'),
    );
  }
  const present = body.space.frame.finite ? 1 - (1 - initial) / (1 + body.sites.expansion[site]) : initial;
  return { initial, present: Math.max(present, LEAST_POROSITY) };
}

/** What undrained water adds to the bulk modulus. */
export function waterStiffness(body: Body, site: number, water: WaterSpec | undefined): number {
  return water && holdsWater(body) ? water.bulk / porosityOf(body, site).present : 0;
}

/** The hydraulic conductivity along each axis, three numbers per site, by Kozeny and Carman if that is asked for. */
export function conductivitiesOf(body: Body): Float64Array {
  const { conductivity, kozenyCarman, name } = body.substance.spec;
  const values = new Float64Array(3 * body.sites.count);
  const openness = (porosity: number): number => porosity ** 3 / (1 - porosity) ** 2;
  for (let site = 0; site < body.sites.count; site++) {
    const porosity = kozenyCarman ? porosityOf(body, site) : undefined;
    const variables = body.variablesAt(site);
    conductivity?.forEach((expression, axis) => {
      const value = expression.at(variables);
      if (value < 0)
        throw new InputError(
          `the conductivity of "${name}" is negative in "${body.spec.name}"`,
          'Keep it at zero or more.',
          expression.place,
        );
      values[3 * site + axis] = value * (porosity ? openness(porosity.present) / openness(porosity.initial) : 1);
    });
  }
  return values;
}
