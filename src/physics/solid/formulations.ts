import { InputError } from '../../errors.ts';
import type { Formulation, StageSpec } from '../../problem/types.ts';
import type { Body } from '../../spaces/body.ts';
import type { Term } from '../../terms/term.ts';
import type { Unknowns } from '../../terms/unknowns.ts';
import { displacementFormulation } from './displacement.ts';
import { FBarFormulation } from './f-bar.ts';
import { pressureGhost } from './ghost-penalty.ts';
import { MixedFormulation, pressureName } from './mixed.ts';
import { dilates } from './site-material.ts';
import { pressureSize, PressureStabilization, residualCheck } from './stabilization.ts';
import { Unresolved } from './unresolved.ts';

/** The formulation that a body asks for, or the one that suits its material. Throws if they do not fit together. */
export function formulationOf({
  spec,
  substance: { law, spec: material },
  space,
}: Pick<Body, 'spec' | 'substance' | 'space'>): Formulation {
  const refuse = (reason: string, remedy: string, key = 'formulation'): never => {
    throw new InputError(reason, remedy, spec.placeOf(key));
  };
  const sheet = space.frame.model === 'plane-stress';
  if (sheet && (spec.formulation ?? 'displacement') !== 'displacement') {
    refuse(`\`formulation: ${spec.formulation}\` does not apply in plane stress`, 'Remove it: a sheet does not lock.');
  }
  const fitting = sheet ? 'displacement' : law.incompressible ? 'u-p' : law.locks ? 'f-bar' : 'displacement';
  const chosen = spec.formulation ?? fitting;
  if (law.incompressible && !sheet && chosen !== 'u-p') {
    const remedy = "Use `formulation: u-p`, or a Poisson's ratio below 0.5.";
    refuse(`\`formulation: ${chosen}\` cannot carry the incompressible material "${material.name}"`, remedy);
  }
  if (chosen === 'u-p' && law.frictional) {
    refuse(
      `\`formulation: u-p\` cannot carry "${material.name}", whose strength depends on the pressure`,
      'Use `formulation: f-bar`.',
    );
  }
  if (spec.stabilization && chosen !== 'u-p') {
    refuse(
      `\`stabilization\` belongs to \`u-p\`, and this body uses \`${chosen}\``,
      'Remove it, or add `formulation: u-p`.',
      'stabilization',
    );
  }
  if (spec.projection && chosen !== 'f-bar') {
    refuse(
      `\`projection\` belongs to \`f-bar\`, and this body uses \`${chosen}\``,
      'Remove it, or add `formulation: f-bar`.',
      'projection',
    );
  }
  if (spec.projection === 'spline' && spec.method === 'fem')
    refuse('`projection: spline` needs a grid of B-splines, and this body has elements', 'Remove it.', 'projection');
  return chosen;
}

const FORMULATIONS: Record<Formulation, (body: Body, unknowns: Unknowns, stage: StageSpec) => Term[]> = {
  displacement: (body, unknowns) => [displacementFormulation(body, unknowns.displacement(body.space))],
  'f-bar': (body, unknowns, stage) => {
    const field = unknowns.displacement(body.space);
    // Where the material flows or drains, the elastic modulus says nothing of the error.
    const elastic = !body.substance.law.plastic && !body.isFluid && !body.spec.porous;
    return [
      new FBarFormulation(body, unknowns, dilates(body, stage)),
      ...(elastic ? [new Unresolved(body, field)] : []),
    ];
  },
  'u-p': (body, unknowns) => {
    const { space } = body;
    const kind = body.spec.stabilization ?? 'asgs';
    const { shear, size } = body.typical();
    const perComponent = (first: number, rest: number): number[] =>
      Array.from({ length: pressureSize(kind, space.frame.dimension) }, (_, i) => (i ? rest : first));
    const toForce = perComponent(shear / size, shear / size ** 2);
    const pressure = unknowns.addField(space, pressureName(body), [body], { size: toForce.length, toForce });
    const ghost = space.ghost([body]);
    return [
      new MixedFormulation(body, unknowns.displacement(space), pressure),
      new PressureStabilization(body, unknowns.displacement(space), pressure, kind),
      ...(kind === 'osgs' ? [residualCheck(body, unknowns.displacement(space), pressure)] : []),
      ...(ghost ? [pressureGhost(pressure, ghost, perComponent(1, size ** 2))] : []),
    ];
  },
};

export function solidTerms(body: Body, unknowns: Unknowns, stage: StageSpec): Term[] {
  return FORMULATIONS[formulationOf(body)](body, unknowns, stage);
}
