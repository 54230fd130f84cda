import { largestMagnitude } from '../../math/arrays.ts';
import type { Body } from '../../spaces/body.ts';
import { distribute, mapValues } from '../../spaces/patches.ts';
import { Integral, valueParts, type Response } from '../integral.ts';
import type { Solution, Start, Step } from '../term.ts';
import type { Field } from '../unknowns.ts';
import { IDENTITY } from './deformation.ts';
import { Solid } from './solid.ts';
import { VolumeSplit } from './volume-split.ts';

const MOST_ITERATIONS = 30;

export function pressureName(body: Body): string {
  return `pressure of ${body.spec.name}`;
}

/**
 * The u-p formulation, from the energy W(F̄) + p (J − J̄). The unknown p is the mean Cauchy stress, and J̄ is the
 * volume at which the material carries it: 1 if it is incompressible.
 */
export class MixedSolid extends Solid {
  protected readonly integral: Integral;
  private readonly split: VolumeSplit;
  private readonly pressureField: Field;
  private pressure = 0;
  private dilation = 0;

  constructor(body: Body, field: Field, pressureField: Field) {
    super(body);
    const { patches } = body;
    const { parts } = this.deformation;
    this.pressureField = pressureField;
    this.split = new VolumeSplit(this.law, this.point, this.deformation);
    this.integral = new Integral(
      [
        { field, patches },
        { field: pressureField, patches },
      ],
      [...parts, ...valueParts(1, 1, parts.length)],
    );
  }

  protected override prepare(_step: Step, start: Start): void {
    const { body } = this;
    this.pressureField.add(
      body.space.memory.recall(pressureName(body), body.space, [body.patches]) ?? this.meanStressAtNodes(),
      start.x,
    );
  }

  override commit(solution: Solution): void {
    super.commit(solution);
    const { body, pressureField } = this;
    body.space.memory.store(pressureName(body), body.space, pressureField.read(solution.x, pressureField.size, NaN));
  }

  protected respond(site: number, { strain, stress, tangent }: Response, withTangent: boolean): boolean {
    const { deformation, split } = this;
    const { finite } = deformation;
    const { initialVolume, expansion, materialExpansion } = this.body.sites;
    const last = strain.length - 1;
    const pressure = (this.pressure = strain[last]);
    this.material.load(site);
    if (!deformation.set(strain) || !this.findVolume(site, withTangent)) return false;
    const volume = initialVolume[site];
    const startVolume = finite ? volume * (1 + expansion[site]) : volume;
    const ownExpansion = deformation.compose(materialExpansion[site], this.dilation);
    deformation.pull(split.deviator, volume, stress);
    deformation.addVolumeSlope(startVolume * pressure, stress);
    stress[last] = volume * (deformation.compose(expansion[site], deformation.swelling) - ownExpansion);
    if (!withTangent) return true;
    const width = strain.length;
    if (!this.law.incompressible) this.condenseVolume(finite ? 1 + ownExpansion : 1, volume, tangent, width);
    deformation.pullTangent(this.point.tangent, split.deviator, volume, tangent, width);
    deformation.addVolumeCurvature(startVolume * pressure, tangent, width);
    deformation.addVolumeSlope(startVolume, tangent, last, width);
    deformation.addVolumeSlope(startVolume, tangent, last * width);
    return true;
  }

  protected keep(site: number): void {
    const { deformation, point, split } = this;
    const { expansion, materialExpansion } = this.body.sites;
    const ownExpansion = deformation.compose(materialExpansion[site], this.dilation);
    const mean = this.pressure * (deformation.finite ? 1 + ownExpansion : 1);
    for (let i = 0; i < 9; i++) point.stress[i] = split.deviator[i] + mean * IDENTITY[i];
    this.material.store(site, deformation.compose(expansion[site], deformation.swelling), ownExpansion);
  }

  /** Leaves the material at the volume where its mean stress is the pressure. */
  private findVolume(site: number, withTangent: boolean): boolean {
    const { deformation, split, pressure } = this;
    const { finite } = deformation;
    this.dilation = 0;
    if (this.law.incompressible) return split.update(0, withTangent);
    for (let iteration = 0, logarithm = 0; iteration < MOST_ITERATIONS; iteration++) {
      this.dilation = finite ? Math.expm1(logarithm) : logarithm;
      if (!split.update(this.dilation, true)) return false;
      const ratio = finite ? 1 + deformation.compose(this.body.sites.materialExpansion[site], this.dilation) : 1;
      const slope = split.meanByVolume - (finite ? pressure * ratio : 0);
      if (!(slope > 0)) return false;
      const change = (pressure * ratio - split.mean) / slope;
      if (
        Math.abs(change) <=
        1e-14 *
          (Math.abs(pressure / slope) +
            largestMagnitude(split.deviator) / this.point.shear +
            largestMagnitude(deformation.gradient))
      )
        return true;
      logarithm += finite ? Math.max(-0.5, Math.min(0.5, change)) : change;
    }
    return false;
  }

  /** Eliminates δ ln θ = (J̄ δp − ∂mean/∂l : l) / slope. */
  private condenseVolume(ratio: number, volume: number, tangent: Float64Array, width: number): void {
    const { deformation, point } = this;
    const { deviatorByVolume, meanByShape, meanByVolume } = this.split;
    const slope = meanByVolume - (deformation.finite ? this.pressure * ratio : 0);
    for (let i = 0; i < 9; i++)
      for (let j = 0; j < 9; j++) point.tangent[9 * i + j] -= (deviatorByVolume[i] * meanByShape[j]) / slope;
    deformation.pull(deviatorByVolume, (volume * ratio) / slope, tangent, width - 1, width);
    deformation.pull(meanByShape, (volume * ratio) / slope, tangent, (width - 1) * width);
    tangent[width * width - 1] = (-volume * ratio * ratio) / slope;
  }

  /** A first guess from the sites. */
  private meanStressAtNodes(): Float64Array {
    const { stress, mass } = this.body.sites;
    return averageAtNodes(
      this.body,
      mass.map((_, site) => meanStress(stress, site)),
    );
  }
}

/** By weights that are never negative. */
export function averageAtNodes({ sites, patches, space }: Body, values: Float64Array): Float64Array {
  const positive = mapValues(patches, Math.abs);
  const weighted = sites.initialVolume.map((volume, site) => volume * values[site]);
  const volumes = distribute(positive, sites.initialVolume, 1, new Float64Array(space.ids.length));
  return distribute(positive, weighted, 1, new Float64Array(space.ids.length)).map(
    (sum, node) => sum / (volumes[node] || 1),
  );
}

export function meanStress(stress: Float64Array, site: number): number {
  return (stress[6 * site] + stress[6 * site + 1] + stress[6 * site + 2]) / 3;
}
