import { Spectrum } from '../math/eigen.ts';

/**
 * The part of the stored energy density that can open a crack, for eigenfracture (Chihadeh et al. 2023): the spectral
 * split λ/2 ⟨tr ε⟩₊² + G Σ ⟨εₐ⟩₊² of the strain that Hooke's law gives for the stress and moduli.
 * A caller in a loop passes a `spectrum` to work in.
 */
export function tensileEnergy(stress: Float64Array, shear: number, bulk: number, spectrum = new Spectrum()): number {
  spectrum.decompose(stress);
  const mean = (stress[0] + stress[4] + stress[8]) / 3;
  const volumetric = mean / bulk;
  let energy = 0.5 * (bulk - (2 / 3) * shear) * Math.max(0, volumetric) ** 2;
  for (let a = 0; a < 3; a++) {
    energy += shear * Math.max(0, volumetric / 3 + (spectrum.values[a] - mean) / (2 * shear)) ** 2;
  }
  return energy;
}
