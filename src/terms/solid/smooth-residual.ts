import type { Body } from '../../spaces/body.ts';
import { GRADIENT } from '../../spaces/frame.ts';
import { createPatches, nodesOfPatch, sitesOfPatch, type Patches } from '../../spaces/patches.ts';
import { Integral, valueParts, type Response } from '../integral.ts';
import type { Field } from '../unknowns.ts';
import { fitCell } from './cell-fit.ts';
import type { Cell } from './cells.ts';
import { meanStress } from './site-material.ts';

/**
 * τ′ as a share of its inverse estimate, beyond which the square of div s would outweigh a cell's stiffness.
 * In motion it only has to give a little: Newmark's method feeds energy to a constraint that does not give at all.
 */
const SHARES = { strained: 0.25, frozen: 0.1, none: 0 };
/** Where component (i, j) lies in a packed stress. */
const PACKED = [0, 3, 5, 3, 1, 4, 5, 4, 2];

interface Mode {
  cell: Cell;
  weights: Float64Array;
  divergence: Float64Array;
  volume: number;
  /** τ′, and whether s follows the strain. */
  tau: number;
  strained: boolean;
}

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
  private readonly modes: Mode[];
  /** Three numbers per mode: ρb, and what else of the residual the step does not change. */
  private loads = new Float64Array(0);
  private known = new Float64Array(0);

  constructor(body: Body, displacement: Field, pressure: Field, cells: Cell[], deviator: Deviator) {
    const { dimension } = body.space.frame;
    const volumes = body.volumes();
    const ofCells = cells.map((cell) => modesOf(body, volumes, cell, deviator));
    this.body = body;
    this.modes = ofCells.flat();
    const siteStart = new Int32Array(cells.length + 1);
    ofCells.forEach(({ length }, i) => (siteStart[i + 1] = siteStart[i] + length));
    const grouping = { count: cells.length, siteStart, sites: Int32Array.from(this.modes.keys()) };
    const table = (slots: number, fill: typeof fillSlopes): Patches => {
      const patches = createPatches(grouping, slots, (i) => nodesOfPatch(body.patches, cells[i].patch));
      let at = 0;
      for (const mode of this.modes) {
        const count = nodesOfPatch(body.patches, mode.cell.patch).length;
        fill(body, mode, count, patches.shapes.subarray(at, (at += slots * count)));
      }
      return patches;
    };
    const operands = [{ field: pressure, patches: table(dimension, fillSlopes) }];
    const parts = valueParts(dimension).map(({ strain }) => ({ strain, field: 0, component: 0, slot: strain }));
    if (this.modes.some(({ strained }) => strained)) {
      operands.push({ field: displacement, patches: table(dimension ** 2, fillDivergence) });
      for (let slot = 0; slot < dimension ** 2; slot++)
        parts.push({ strain: dimension + Math.floor(slot / dimension), field: 1, component: slot % dimension, slot });
    }
    this.integral = new Integral(operands, parts);
  }

  /** `forces` are ρb, three numbers per site. Only if `weighed` are they in the square that this corrects. */
  begin(forces: Float64Array, weighed: boolean): void {
    const { sites, patches, space } = this.body;
    const { dimension, axisymmetric } = space.frame;
    const loads = (this.loads = new Float64Array(3 * this.modes.length));
    const known = (this.known = new Float64Array(loads.length));
    this.modes.forEach(({ cell, weights, divergence, strained }, mode) => {
      const stress = strained ? sites.stress : sites.restStress;
      sitesOfPatch(patches, cell.patch).forEach((site, n) => {
        const isotropic = meanStress(stress, site) + sites.porePressure[site];
        for (let i = 0; i < dimension; i++) {
          (weighed ? loads : known)[3 * mode + i] += weights[n] * forces[3 * site + i];
          known[3 * mode + i] -= divergence[3 * n + i] * isotropic;
          for (let j = 0; j < dimension; j++)
            known[3 * mode + i] += divergence[3 * n + j] * stress[6 * site + PACKED[3 * i + j]];
        }
        if (axisymmetric) known[3 * mode] += divergence[3 * n + 2] * (stress[6 * site + 2] - isotropic);
      });
    });
  }

  /** The strains are Π∇p and then, if any cell has it, Π div 2G dev ε(Δu). Returns the energy that is taken. */
  readonly respond = (mode: number, { strain, stress, tangent }: Response): number => {
    const { dimension } = this.body.space.frame;
    const { cell, volume, tau } = this.modes[mode];
    const width = strain.length;
    let energy = 0;
    for (let i = 0, j = dimension; i < dimension; i++, j++) {
      const part = strain[i] + this.loads[3 * mode + i];
      const residual = part + this.known[3 * mode + i] + (j < width ? strain[j] : 0);
      energy += (volume * (tau * residual ** 2 - cell.tau * part ** 2)) / 2;
      stress[i] = volume * (cell.tau * part - tau * residual);
      tangent[i * width + i] = volume * (cell.tau - tau);
      if (j >= width) continue;
      stress[j] = -volume * tau * residual;
      tangent[j * width + j] = tangent[i * width + j] = tangent[j * width + i] = -volume * tau;
    }
    return energy;
  };
}

function modesOf(body: Body, volumes: Float64Array, cell: Cell, deviator: Deviator): Mode[] {
  const { sites, spec, space, mesh } = body;
  const own = Array.from(sitesOfPatch(body.patches, cell.patch));
  const volume = own.reduce((sum, site) => sum + volumes[site], 0);
  const shares = new Float64Array(own.map((site) => volumes[site] / volume));
  // The points along an axis must see more than is projected away.
  const degree = Math.max(0, Math.min(cell.degree, mesh ? 2 : (spec.points ?? 3)) - 2);
  const points = own.map((site) => body.position(site));
  const { modes, divergences, complete } = fitCell(space.frame, points, shares, cell.width, degree);
  let bound = 0;
  own.forEach((site, n) => {
    for (const weights of divergences)
      for (let j = 3 * n; j < 3 * n + 3; j++) bound += (2 * sites.shear[site] * weights[j] ** 2) / shares[n];
  });
  const tau = cell.degree === 1 ? cell.tau : complete ? Math.min(cell.tau, SHARES[deviator] / bound) : 0;
  const strained = deviator === 'strained' && cell.degree > 1;
  return modes.map((weights, m) => ({ cell, weights, divergence: divergences[m], volume, tau, strained }));
}

/** Row i gives the mode's coefficient in ∂p/∂xᵢ. */
function fillSlopes({ patches }: Body, { cell, weights }: Mode, count: number, rows: Float64Array): void {
  const { shapes, shapeStart, slots } = patches;
  for (let n = 0, from = shapeStart[cell.patch] + GRADIENT * count; n < weights.length; n++, from += slots * count)
    for (let at = 0; at < rows.length; at++) rows[at] += weights[n] * shapes[from + at];
}

/** Row (i, j) gives what component j of u adds to its coefficient in component i of div 2G dev ε(u). */
function fillDivergence({ patches, sites, space }: Body, mode: Mode, count: number, rows: Float64Array): void {
  if (!mode.strained) return;
  const { dimension, axisymmetric } = space.frame;
  const { shapes, shapeStart, slots } = patches;
  // G ∂ₖ∂ₗN. The hoop is a third direction.
  const axes = slots - GRADIENT;
  const second = new Float64Array(3 * axes * count);
  sitesOfPatch(patches, mode.cell.patch).forEach((site, n) => {
    const from = shapeStart[mode.cell.patch] + (n * slots + GRADIENT) * count;
    for (let k = 0, length = axes * count; k < axes; k++) {
      const weight = sites.shear[site] * mode.divergence[3 * n + k];
      for (let at = 0; at < length; at++) second[k * length + at] += weight * shapes[from + at];
    }
  });
  const add = (i: number, j: number, factor: number, k: number, l: number): void => {
    for (let a = 0; a < count; a++)
      rows[(i * dimension + j) * count + a] += factor * second[(k * axes + l) * count + a];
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
}
