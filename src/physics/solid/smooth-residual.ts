import type { Body } from '../../spaces/body.ts';
import { GRADIENT } from '../../spaces/frame.ts';
import { forEachSite, integrate, tablesOf, withRows, type Patches } from '../../spaces/patches.ts';
import { Integral, valueParts, type Response } from '../../terms/integral.ts';
import type { Field } from '../../terms/unknowns.ts';
import type { Cell } from './cells.ts';
import { meanStress } from './site-material.ts';

/**
 * τ′ as a share of its inverse estimate, beyond which the square of div s would outweigh a cell's stiffness.
 * In motion it only has to give a little: Newmark's method feeds energy to a constraint that does not give at all.
 */
const SHARES = { strained: 0.25, frozen: 0.1, none: 0 };
/** Where component (i, j) lies in a packed stress. */
const PACKED = [0, 3, 5, 3, 1, 4, 5, 4, 2];

/** What stands for the deviator s: that of the step's start plus 2G dev ε(Δu), that of the last rest, or nothing. */
export type Deviator = keyof typeof SHARES;

/**
 * The part Π of the residual that is a polynomial of two degrees below the basis in each cell, as div s is.
 * This takes τ |Π(∇p + ρb)|² back out of the stabilisation, and puts τ′ |Π(∇p + ρb + div s)|² in its place.
 * With the true s, any τ′ is consistent. A linear basis has its mean for Π, and keeps its τ.
 */
export class SmoothResidual {
  readonly integral: Integral;
  private readonly body: Body;
  /** Every cell has room for this many modes, and each site has the weights of native/mapping/cell-fit.cpp for them. */
  private readonly modes: number;
  private readonly weights: Float64Array;
  /** Per patch: its volume, τ and τ′, and whether s follows the strain. */
  private readonly cells: { volume: number; tau: number; ownTau: number; strained: boolean }[];
  /** Three numbers per mode: ρb, and what else of the residual the step does not change. */
  private loads = new Float64Array(0);
  private known = new Float64Array(0);

  /** It acts in the `fitted` cells only. */
  constructor(body: Body, displacement: Field, pressure: Field, fitted: Cell[], deviator: Deviator) {
    const { patches, sites, space, spec, mesh } = body;
    const { dimension } = space.frame;
    const volumes = body.volumes();
    const cells = Array.from({ length: patches.count }, () => ({ volume: 0, tau: 0, ownTau: 0, strained: false }));
    const fits = new Float64Array(2 * patches.count).fill(-1);
    let highest = -1;
    for (const { patch, degree, width } of fitted) {
      // The points along an axis must see more than is projected away.
      fits[2 * patch] = Math.max(0, Math.min(degree, mesh ? 2 : (spec.points ?? 3)) - 2);
      fits[2 * patch + 1] = width;
      highest = Math.max(highest, fits[2 * patch]);
    }
    const modes = ((((highest + 1) * (highest + 2)) / 2) * (dimension === 3 ? highest + 3 : 3)) / 3;
    const points = new Float64Array(4 * sites.count);
    forEachSite(patches, (site, _table, _first, _count, patch) => (cells[patch].volume += volumes[site]));
    forEachSite(patches, (site, _table, _first, _count, patch) => {
      for (let i = 0; i < 3; i++)
        points[4 * site + i] =
          sites.initial[3 * site + i] + (space.frame.finite ? sites.displacement[3 * site + i] : 0);
      points[4 * site + 3] = volumes[site] / cells[patch].volume;
    });
    const members = (from: number, to: number) => [modes, fits.subarray(2 * from, 2 * to)];
    const row = 4 * modes + 1;
    const weights = tablesOf(patches).bySite('fitCells', patches, { width: 4, values: points, members }, row);
    // The inverse estimate: τ′ times this bounds the square of div s by the energy of s.
    const bounds = new Float64Array(patches.count);
    forEachSite(patches, (site, _table, _first, _count, patch) => {
      for (let i = 0; i < row - 1; i++)
        if (i % 4 > 0) bounds[patch] += (2 * sites.shear[site] * weights[row * site + i] ** 2) / points[4 * site + 3];
    });
    for (const { patch, degree, tau } of fitted) {
      const complete = weights[row * (patches.sites[patches.siteStart[patch]] + 1) - 1] === 1;
      const ownTau = degree === 1 ? tau : complete ? Math.min(tau, SHARES[deviator] / bounds[patch]) : 0;
      Object.assign(cells[patch], { tau, ownTau, strained: deviator === 'strained' && degree > 1 });
    }
    [this.body, this.modes, this.weights, this.cells] = [body, modes, weights, cells];
    // Row i gives a mode's coefficient in ∂p/∂xᵢ.
    const ofModes = new Float64Array(modes * sites.count);
    for (let i = 0; i < ofModes.length; i++) ofModes[i] = weights[4 * i + Math.floor(i / modes)];
    const slopes = withRows(patches, modes, dimension, integrate(patches, ofModes, modes, GRADIENT, dimension));
    const operands = [{ field: pressure, patches: slopes }];
    const parts = valueParts(dimension).map(({ strain }) => ({ strain, field: 0, component: 0, slot: strain }));
    if (cells.some(({ strained }) => strained)) {
      operands.push({ field: displacement, patches: this.divergences() });
      for (let slot = 0; slot < dimension ** 2; slot++)
        parts.push({ strain: dimension + Math.floor(slot / dimension), field: 1, component: slot % dimension, slot });
    }
    this.integral = new Integral(operands, parts);
  }

  /** `forces` are ρb, three numbers per site. Only if `weighed` are they in the square that this corrects. */
  begin(forces: Float64Array, weighed: boolean): void {
    const { modes, weights, cells } = this;
    const { sites, patches, space } = this.body;
    const { dimension, axisymmetric } = space.frame;
    const loads = (this.loads = new Float64Array(3 * modes * patches.count));
    const known = (this.known = new Float64Array(loads.length));
    forEachSite(patches, (site, _table, _first, _count, patch) => {
      const stress = cells[patch].strained ? sites.stress : sites.restStress;
      const isotropic = meanStress(stress, site) + sites.porePressure[site];
      for (let m = 0, at = (4 * modes + 1) * site, to = 3 * modes * patch; m < modes; m++, at += 4, to += 3) {
        for (let i = 0; i < dimension; i++) {
          (weighed ? loads : known)[to + i] += weights[at] * forces[3 * site + i];
          known[to + i] -= weights[at + 1 + i] * isotropic;
          for (let j = 0; j < dimension; j++)
            known[to + i] += weights[at + 1 + j] * stress[6 * site + PACKED[3 * i + j]];
        }
        if (axisymmetric) known[to] += weights[at + 3] * (stress[6 * site + 2] - isotropic);
      }
    });
  }

  /** The strains are Π∇p and then, if any cell has it, Π div 2G dev ε(Δu). Returns the energy that is taken. */
  readonly respond = (mode: number, { strain, stress, tangent }: Response): number => {
    const { dimension } = this.body.space.frame;
    const { volume, tau, ownTau } = this.cells[Math.floor(mode / this.modes)];
    const width = strain.length;
    let energy = 0;
    for (let i = 0, j = dimension; i < dimension; i++, j++) {
      const part = strain[i] + this.loads[3 * mode + i];
      const residual = part + this.known[3 * mode + i] + (j < width ? strain[j] : 0);
      energy += (volume * (ownTau * residual ** 2 - tau * part ** 2)) / 2;
      stress[i] = volume * (tau * part - ownTau * residual);
      tangent[i * width + i] = volume * (tau - ownTau);
      if (j >= width) continue;
      stress[j] = -volume * ownTau * residual;
      tangent[j * width + j] = tangent[i * width + j] = tangent[j * width + i] = -volume * ownTau;
    }
    return energy;
  };

  /** Row (i, j) gives what component j of u adds to a mode's coefficient in component i of div 2G dev ε(u). */
  private divergences(): Patches {
    const { modes, weights, cells } = this;
    const { patches, sites, space } = this.body;
    const { dimension, axisymmetric, slots } = space.frame;
    // G ∂ₖ∂ₗN. The hoop is a third direction.
    const axes = slots - GRADIENT;
    const weighted = new Float64Array(modes * axes * sites.count);
    forEachSite(patches, (site, _table, _first, _count, patch) => {
      for (let m = 0, to = modes * axes * site; m < modes && cells[patch].strained; m++)
        for (let k = 0; k < axes; k++)
          weighted[to++] = sites.shear[site] * weights[(4 * modes + 1) * site + 4 * m + 1 + k];
    });
    const second = integrate(patches, weighted, modes * axes, GRADIENT, axes);
    const rows = new Float64Array(modes * dimension ** 2 * patches.nodes.length);
    const table = withRows(patches, modes, dimension ** 2, rows);
    forEachSite(table, (_mode, at, _first, count) => {
      const from = (at / dimension ** 2) * axes ** 2;
      const add = (i: number, j: number, factor: number, k: number, l: number): void => {
        for (let a = 0; a < count; a++)
          rows[at + (i * dimension + j) * count + a] += factor * second[from + (k * axes + l) * count + a];
      };
      for (let i = 0; i < dimension; i++) {
        for (let j = 0; j < dimension; j++) {
          add(i, i, 1, j, j);
          add(i, j, 1, j, i);
          add(i, j, -2 / 3, i, j);
        }
        if (!axisymmetric) continue;
        add(i, 0, -2 / 3, i, 2);
        add(0, i, -2 / 3, 2, i);
      }
      if (axisymmetric) add(0, 0, 4 / 3, 2, 2);
    });
    return table;
  }
}
