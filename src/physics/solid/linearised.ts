import { derivativeBy } from '../../kernel/derivative.ts';
import { math } from '../../kernel/formula.ts';
import { traced } from '../../kernel/cache.ts';
import { Kernel } from '../../kernel/kernel.ts';
import type { Body } from '../../spaces/body.ts';
import type { Frame } from '../../spaces/frame.ts';
import { massMatrix } from '../../spaces/nodal-matrix.ts';
import { Integral } from '../../terms/integral.ts';
import type { Term } from '../../terms/term.ts';
import type { Field } from '../../terms/unknowns.ts';
import { gradientOf, gradientParts } from './kinematics.ts';
import { tensorOf } from './site-material.ts';

/** What an eigenproblem needs of a body beside its tangent. Cut cells get no ghost mass, so they have no slow modes. */
export function linearisedSolid(body: Body, field: Field): Term {
  const { patches, space } = body;
  const integral = new Integral([{ field, patches }], gradientParts(space.frame));
  return {
    // The solid couples the same nodes.
    couplings: [],
    addMass: ({ system }) => massMatrix(patches, body.sites.mass).addTo(system, field.blocks, [1, 1, 1]),
    addGeometric: (assembly, stressOf) => {
      const kernel = traced(space.frame, 'initial stress', () => initialStress(space.frame, integral.strains));
      integral.add(assembly, kernel.bind({ stress: stressOf(body), volume: body.volumes() }, body.sites.count));
    },
  };
}

/**
 * From the second-order work of a Cauchy stress that turns with the material. A pressure then works only on the change
 * of volume, so it does not unsettle a body that it surrounds.
 */
function initialStress(frame: Frame, strains: number): Kernel {
  return new Kernel(strains, ({ strain, site }) => {
    const [H, stress] = [gradientOf(frame, strain), tensorOf(site, 'stress', frame.dimension)];
    const e = H.symmetricPart;
    const second = H.T.dot(H).minus(e.dot(e).times(2)).plus(e.times(e.trace));
    const work = math`${site('volume')} * ${stress.contract(second)} / 2`;
    return { stress: strain.map((part) => derivativeBy(part)(work)) };
  });
}
