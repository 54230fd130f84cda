import { InputError } from '../../errors.ts';
import { largestMagnitude } from '../../math/arrays.ts';
import type { Body } from '../../spaces/body.ts';
import { constantPatches } from '../../spaces/patches.ts';
import { Integral, valueParts } from '../../terms/integral.ts';
import type { Assembly, Operand, Solution, Term } from '../../terms/term.ts';
import type { Field, Unknowns } from '../../terms/unknowns.ts';
import { meanStress } from './site-material.ts';

/** A forced change of volume below this share of the largest strain is an error of the grid, not of the user. */
const MISFIT = 0.05;

/** Keeps the mean pressure of incompressible bodies whose supports leave it undetermined. */
export class PressureLevel implements Term {
  readonly couplings: (readonly Operand[])[];
  private readonly parts: { body: Body; integral: Integral; displacement: Field }[];
  private readonly multiplier: Field;

  constructor(unknowns: Unknowns, members: readonly { body: Body; pressure: Field }[]) {
    const { body: first } = members[0];
    const volume = first.sites.initialVolume.reduce((sum, value) => sum + value);
    const multiplier = (this.multiplier = unknowns.addFree({
      size: 1,
      toForce: [first.sites.initialVolume[0] / (volume * first.sites.size[0])],
    }));
    this.parts = members.map(({ body, pressure }) => {
      const operands = [
        { field: pressure, patches: body.patches },
        { field: multiplier, patches: constantPatches(body.patches, () => 0) },
      ];
      return {
        body,
        integral: new Integral(operands, [...valueParts(1), ...valueParts(1, 1, 1)]),
        displacement: unknowns.displacement(body.space),
      };
    });
    this.couplings = this.parts.map(({ integral }) => integral.operands);
  }

  assemble(assembly: Assembly): boolean {
    return this.parts.every(({ body, integral }) =>
      integral.assemble(assembly, (site, { strain, stress, tangent }) => {
        const { sites } = body;
        const level = body.spec.porous ? sites.porePressure[site] : meanStress(sites.stress, site);
        const volume = (tangent[1] = tangent[2] = sites.initialVolume[site]);
        stress[0] = volume * strain[1];
        stress[1] = volume * (strain[0] - level);
        return true;
      }),
    );
  }

  /** The multiplier is the change of volume that the supports force on the bodies. */
  commit({ x, step }: Solution): void {
    const wet = this.parts[0].body.spec.porous;
    const forced = (wet ? 1 : -1) * x[this.multiplier.first[0]];
    const strains = this.parts.map(({ body: { sites, solid }, displacement }) => {
      const width = Math.max(...solid.max.map((high, axis) => high - solid.min[axis]));
      return (
        (largestMagnitude(sites.displacement) + largestMagnitude(displacement.read(x))) / width +
        largestMagnitude(sites.expansion) +
        1e-9
      );
    });
    if (Math.abs(forced) <= MISFIT * Math.max(...strains)) return;
    throw new InputError(
      `the supports enclose the incompressible body "${this.parts[0].body.spec.name}" and change its volume by ${(100 * forced).toPrecision(2)}%`,
      `Leave part of its surface free, prescribe a motion that keeps the volume, or ${wet ? 'let it drain in a consolidation stage' : "use a Poisson's ratio below 0.5"}.`,
      step.stage.place,
    );
  }
}
