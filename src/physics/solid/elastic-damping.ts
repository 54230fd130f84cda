import type { Bound } from '../../kernel/kernel.ts';
import { sumOf } from '../../math/arrays.ts';
import type { Body } from '../../spaces/body.ts';
import { forEachSite, integrate, sitesOfPatch, withRows, type Patches } from '../../spaces/patches.ts';
import { Integral } from '../../terms/integral.ts';
import type { Assembly, Solution, Start, Step, Term } from '../../terms/term.ts';
import type { Field } from '../../terms/unknowns.ts';
import { formulationOf } from './formulations.ts';
import { gradientParts } from './kinematics.ts';
import { viscosity } from './viscosity.ts';

/** Sites, or whole patches, with their moduli times their volumes. */
interface Part {
  integral: Integral;
  shear: Float64Array;
  lame: Float64Array;
}

/**
 * A viscous stress in proportion to the elastic moduli: the stiffness part of Rayleigh damping, and a step's `drag`.
 * Where a body would lock, its bulk modulus acts on the mean rate of each patch.
 */
export class ElasticDamping implements Term {
  // The solid couples the same nodes.
  readonly couplings = [];
  readonly drags = true;
  private parts?: Part[];
  private acting: { integral: Integral; bound: Bound; square: Float64Array }[] = [];
  private factor = 0;

  constructor(
    private readonly body: Body,
    private readonly field: Field,
  ) {}

  begin({ stage, drag }: Step, start: Start): void {
    const { space, origin, spec } = this.body;
    const velocity = start.velocity.get(space);
    // Viscosity would hold the two sides of a crack together.
    const isCrack = origin !== undefined && spec.convert?.criterion === 'fracture-energy';
    this.factor = isCrack ? 0 : stage.regime.rayleigh.stiffness;
    const rate = drag + this.factor * (velocity?.rate ?? 0);
    const offset = velocity && this.factor > 0 ? new Float64Array(start.x.length) : undefined;
    if (velocity && offset) this.field.add(velocity.known, offset, this.factor);
    this.acting = (rate > 0 || offset ? (this.parts ??= this.makeParts()) : []).map(({ integral, shear, lame }) => {
      const kernel = viscosity(
        space.frame,
        offset !== undefined,
        offset !== undefined && rate > 0 && space.frame.finite,
      );
      const [known, square] = [integral.strains, 1].map((width) => new Float64Array(offset ? width * shear.length : 0));
      if (offset) integral.keep(offset, kernel.bind({ shear, lame, rate, known, gradient: known }, shear.length));
      return { integral, square, bound: kernel.bind({ shear, lame, rate, known, square }, shear.length) };
    });
  }

  assemble(assembly: Assembly): boolean {
    return this.acting.every(({ integral, bound }) => integral.add(assembly, bound));
  }

  dissipation({ step, x }: Solution): number {
    if (this.factor === 0) return 0;
    for (const { integral, bound } of this.acting) integral.keep(x, bound);
    return (this.factor * this.acting.reduce((sum, { square }) => sum + sumOf(square), 0)) / step.duration;
  }

  private makeParts(): Part[] {
    const { body, field } = this;
    const { sites, patches, space, substance } = body;
    const { incompressible } = substance.law;
    const volumes = body.volumes();
    const locks = formulationOf(body) !== 'displacement';
    const integralOn = (on: Patches): Integral => new Integral([{ field, patches: on }], gradientParts(space.frame));
    const shear = volumes.map((volume, site) => volume * sites.shear[site]);
    const lame = shear.map((G, site) => {
      const solid = (locks ? 0 : volumes[site] * sites.bulk[site]) - (2 / 3) * G;
      if (space.frame.model !== 'plane-stress') return solid;
      return incompressible ? 2 * G : (2 * G * solid) / (solid + 2 * G);
    });
    const own = { integral: integralOn(patches), shear, lame };
    if (!locks || incompressible) return [own];
    const none = new Float64Array(patches.count);
    const bulk = none.map((_, patch) =>
      [...sitesOfPatch(patches, patch)].reduce((sum, site) => sum + volumes[site] * sites.bulk[site], 0),
    );
    return [own, { integral: integralOn(meansOf(patches, volumes)), shear: none, lame: bulk }];
  }
}

/** One site for each patch, with the mean of its shape table. */
function meansOf(patches: Patches, volumes: Float64Array): Patches {
  const [totals, shares] = [new Float64Array(patches.count), new Float64Array(volumes.length)];
  forEachSite(patches, (site, _table, _first, _count, patch) => (totals[patch] += volumes[site]));
  forEachSite(patches, (site, _table, _first, _count, patch) => (shares[site] = volumes[site] / totals[patch]));
  return withRows(patches, 1, patches.slots, integrate(patches, shares, 1, 0, patches.slots));
}
