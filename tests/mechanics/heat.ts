// A toy physics, written as one in src/physics would be: steady conduction, with a conductivity k (1 + T).
import { math } from '../../src/kernel/formula.ts';
import { Kernel, type Bound } from '../../src/kernel/kernel.ts';
import { ZERO } from '../../src/kernel/scalar.ts';
import { Condition, type Setting } from '../../src/model/condition.ts';
import { physics } from '../../src/model/physics.ts';
import { valueSchema as value } from '../../src/problem/schema-geometry.ts';
import { may } from '../../src/problem/schema.ts';
import type { Expression } from '../../src/problem/types.ts';
import type { Body } from '../../src/spaces/body.ts';
import { surfaceSites } from '../../src/spaces/surface-sites.ts';
import { Integral, slopeParts, valueParts } from '../../src/terms/integral.ts';
import type { Term } from '../../src/terms/term.ts';
import type { Field } from '../../src/terms/unknowns.ts';

declare module '../../src/problem/types.ts' {
  interface MaterialSpec {
    thermalConductivity?: number;
  }
  interface Quantities {
    heat: { kind: 'ambient'; value: Expression };
  }
}

declare module '../../src/spaces/sites.ts' {
  interface SiteColumns {
    heat: 'temperature';
  }
}

const TEMPERATURE = 'temperature';

/** Σ V k (1 + T) ∇T · ∇w */
function conduction(body: Body, field: Field): Term {
  const { sites, patches, space, substance } = body;
  const integral = new Integral([{ field, patches }], [...valueParts(1), ...slopeParts(space.frame.dimension, 0, 1)]);
  const kernel = new Kernel(integral.strains, ({ strain: [T, ...gradient], site, uniform }) => ({
    stress: [ZERO, ...gradient.map((slope) => math`${site('V')} * ${uniform('k')} * (1 + ${T}) * ${slope}`)],
    kept: { temperature: T },
  }));
  const bound: Bound = kernel.bind({ ...sites, V: body.volumes(), k: substance.spec.thermalConductivity }, sites.count);
  return {
    couplings: [integral.operands],
    nonlinear: true,
    unsymmetric: true,
    assemble: (assembly) => integral.add(assembly, bound, false),
    commit: ({ x }) => integral.keep(x, bound),
  };
}

/** A film of unit conductance between a surface and its surroundings. */
class Ambient extends Condition {
  override readonly field = TEMPERATURE;

  terms({ unknowns }: Setting): Term[] {
    return this.activeRegions().flatMap((region): Term | [] => {
      const field = unknowns.find(region.body.space, TEMPERATURE);
      if (!field) return [];
      const { sites, patches } = surfaceSites(region);
      const integral = new Integral([{ field, patches }], valueParts(1));
      let outside: number[] = [];
      return {
        couplings: [integral.operands],
        begin: (step) => (outside = sites.map((site) => this.timing.load(0, site, step))),
        assemble: (assembly) =>
          integral.assemble(assembly, (site, { strain, stress, tangent }) => {
            tangent[0] = sites[site].area;
            stress[0] = tangent[0] * (strain[0] - outside[site]);
            return true;
          }),
      };
    });
  }
}

export const heat = physics(
  {
    material: { 'thermal-conductivity': may(value, 'At a temperature of zero.') },
    condition: { ambient: may(value, 'The temperature beyond the surface.') },
  },
  {
    columns: { temperature: 1 },
    fields: { temperature: ({ sites }, site) => sites.temperature[site] },
    conditions: { ambient: Ambient },
    readMaterial: (entry, spec) => void (spec.thermalConductivity = entry.get('thermal-conductivity').positive(1)),
    readCondition: (entry, allowed) => ({ kind: 'ambient', value: entry.get('ambient').expression(allowed) }),
    create: () => [
      {
        fieldTerms(bodies, { unknowns }) {
          const field = unknowns.addField(bodies[0].space, TEMPERATURE, bodies, { size: 1, toForce: [1] });
          return bodies.map((body) => conduction(body, field));
        },
        outputs: ({ sites }) => ({ temperature: sites.temperature.slice() }),
      },
    ],
  },
);
