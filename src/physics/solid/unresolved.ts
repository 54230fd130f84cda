import { traced } from '../../kernel/cache.ts';
import { Kernel } from '../../kernel/kernel.ts';
import type { Body } from '../../spaces/body.ts';
import { GRADIENT } from '../../spaces/frame.ts';
import { interpolate, sitesOfPatch } from '../../spaces/patches.ts';
import { Integral } from '../../terms/integral.ts';
import type { ArtificialEnergy, Solution, Start, Step, Term } from '../../terms/term.ts';
import type { Field } from '../../terms/unknowns.ts';
import { cellsOf } from './cells.ts';
import { gradientOf, gradientParts, Kinematics } from './kinematics.ts';
import { averageAtNodes } from './mixed.ts';
import { meanStress } from './site-material.ts';
import { finerCells, tooFine } from './stabilization.ts';

/**
 * What F-bar projects away holds no energy, so this estimates it from a smoothed pressure p*.
 * On a linear basis it is what `asgs` would hold of ∇p* + ρb. On others it is the work of p* on the volume that is lost.
 */
export class Unresolved implements Term {
  readonly couplings = [];
  private gravity?: Map<Body, Float64Array>;
  private before: Float64Array = new Float64Array(0);
  private volumes: Float64Array = new Float64Array(0);

  constructor(
    private readonly body: Body,
    private readonly field: Field,
  ) {}

  begin(_step: Step, start: Start): void {
    this.gravity = start.gravity;
    this.before = this.pressures();
    this.volumes = this.body.volumes();
  }

  artificialEnergy({ step, x }: Solution): ArtificialEnergy | undefined {
    const { body, field } = this;
    const linear = (body.mesh?.types[0] ?? body.space).degree === 1;
    // In motion, the slope of the pressure balances inertia.
    if (!step.stage.regime.ramps) return undefined;
    const name = tooFine(body);
    if (linear) return { name, cure: finerCells(body, linear), held: this.missed() };
    const { frame } = body.space;
    const middle = this.pressures().map((after, site) => (after + this.before[site]) / 2);
    const smooth = interpolate(body.patches, averageAtNodes(body, middle), 1);
    const integral = new Integral([{ field, patches: body.patches }], gradientParts(frame));
    const trace = (): Kernel =>
      new Kernel(integral.strains, ({ strain }) => ({
        kept: { dilation: new Kinematics(frame.finite, gradientOf(frame, strain)).dilation },
      }));
    const dilation = new Float64Array(middle.length);
    integral.keep(x, traced(frame, 'dilation', trace).bind({ dilation }, dilation.length));
    const taken = this.volumes.reduce(
      (sum, volume, site) =>
        sum + volume * (smooth[site] - middle[site]) * (dilation[site] - body.sites.lastDilation[site]),
      0,
    );
    return { name, cure: `${finerCells(body, false)}, or \`formulation: u-p\``, taken };
  }

  private missed(): number {
    const { body, volumes } = this;
    const { patches, sites, space } = body;
    const axes = [0, 1, 2].slice(0, space.frame.dimension);
    const gravity = this.gravity?.get(body);
    const pressure = averageAtNodes(body, this.pressures());
    // Smoothing flattens a slope near the surface. The weight is flattened alike, so that a fluid at rest misses nothing.
    const heights = (gravity ? axes : []).map((axis) => {
      const projection = space.projection(body);
      const height = volumes.map((volume, site) => volume * body.position(site)[axis]);
      return averageAtNodes(body, interpolate(projection.modes, projection.fit(height, 1), 1));
    });
    const cells = cellsOf(body, 'asgs');
    let energy = 0;
    for (const axis of axes) {
      const [slope, ...rises] = [pressure, ...heights].map((nodal) => interpolate(patches, nodal, 1, GRADIENT + axis));
      for (const { patch, tau } of cells) {
        for (const site of sitesOfPatch(patches, patch)) {
          const pull = rises.reduce((sum, rise, i) => sum + rise[site] * (gravity?.[3 * site + i] ?? 0), 0);
          energy += (volumes[site] * tau * (slope[site] + (pull * sites.mass[site]) / volumes[site]) ** 2) / 2;
        }
      }
    }
    return energy;
  }

  private pressures(): Float64Array {
    const { stress, porePressure } = this.body.sites;
    return porePressure.map((water, site) => meanStress(stress, site) - water);
  }
}
