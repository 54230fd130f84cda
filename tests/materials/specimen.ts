import { derivativeBy, variable } from '../../src/kernel/derivative.ts';
import { traced } from '../../src/kernel/cache.ts';
import { Kernel, type Inputs } from '../../src/kernel/kernel.ts';
import { ZERO, type Scalar } from '../../src/kernel/scalar.ts';
import { I, Tensor } from '../../src/kernel/tensor.ts';
import { loadBackend } from '../../src/linear/backend.ts';
import type { Material, Profile, State, StrainMeasure } from '../../src/materials/material.ts';
import { createMaterial } from '../../src/materials/models.ts';
import { multiply } from '../../src/math/tensor.ts';
import { Kinematics } from '../../src/physics/solid/kinematics.ts';
import { materialSite } from '../../src/physics/solid/site-material.ts';
import { newVariables, Scope } from '../../src/problem/expression.ts';
import type { Expression, MaterialSpec, Variables } from '../../src/problem/types.ts';

export type Keys = { model: string } & Record<string, string | number>;
export const MEASURES: StrainMeasure[] = ['small', 'finite'];

export function specOf({ model, ...keys }: Keys): MaterialSpec {
  const numbers = new Map<string, Expression>();
  const choices = new Map<string, string>();
  for (const [key, value] of Object.entries(keys)) {
    if (key === 'fit' || key === 'volumetric') choices.set(key, String(value));
    else numbers.set(key, new Scope().compile(value, ['x', 'y', 'z', 'ep']));
  }
  return {
    name: 'sample',
    model,
    numbers,
    choices,
    lists: new Map(),
    kozenyCarman: false,
    place: {},
    placeOf: (key) => ({ path: String(key) }),
  };
}

export const diagonal = (x: number, y = x, z = y): Float64Array => Float64Array.of(x, 0, 0, 0, y, 0, 0, 0, z);
export const transpose = (a: Float64Array): Float64Array => a.map((_, ij) => a[3 * (ij % 3) + Math.floor(ij / 3)]);
export const plus = (a: Float64Array, b: Float64Array, factor = 1): Float64Array => a.map((x, i) => x + factor * b[i]);
export const norm = (a: Float64Array): number => Math.hypot(...a);
export const distance = (a: Float64Array, b: Float64Array): number => norm(plus(a, b, -1));
export const meanStress = (a: Float64Array): number => (a[0] + a[4] + a[8]) / 3;
export const mises = (a: Float64Array): number => Math.sqrt(1.5) * distance(a, diagonal(meanStress(a)));

export function product(...factors: Float64Array[]): Float64Array {
  const out = diagonal(1);
  for (const factor of factors) multiply(out, factor, out);
  return out;
}

export const rotated = (a: Float64Array, rotation: Float64Array): Float64Array =>
  product(rotation, a, transpose(rotation));

/** A seeded stream of numbers between −1 and 1 (Park and Miller 1988). */
export function randomStream(seed: number): () => number {
  let state = seed * 7919 + 104729;
  return () => (state = (state * 48271) % 2147483647) / 1073741823.5 - 1;
}

export function randomTensor(random: () => number, size: number, plane = false): Float64Array {
  return new Float64Array(9).map((_, ij) => (plane && [2, 5, 6, 7].includes(ij) ? 0 : size * random()));
}

export function randomRotation(random: () => number): Float64Array {
  const [w, x, y, z] = [random(), random(), random(), random()];
  const skew = Float64Array.of(0, -z, y, z, 0, -x, -y, x, 0);
  const scale = 2 / (w * w + x * x + y * y + z * z);
  return plus(plus(diagonal(1), skew, scale * w), product(skew, skew), scale);
}

const backend = await loadBackend({ threads: 1 });
const materials = new Map<string, Material>();

/** The material's kernels for a whole tensor of increment, with ∂τ/∂l as the tangent: δF = l F. */
function kernelsOf(law: Material, finite: boolean): { start: Kernel; step: Kernel; profiles: Profile[] } {
  return traced(law, 'specimen', () => {
    const profiles: Profile[] = [];
    const flat = (state: State): Scalar[] => Object.keys(law.state).flatMap((name) => state[name]);
    const tensorOf = ({ site }: Inputs, name: string): Tensor => new Tensor((i, j) => site(name, 3 * i + j));
    const start = new Kernel(0, (inputs) => {
      const { point } = materialSite(inputs, law, finite, profiles);
      const stress = Tensor.unpack(tensorOf(inputs, 'stress').packed);
      const { state, yields = ZERO, ...rest } = law.initialise(point, stress, inputs.site('plasticStrain'));
      return { kept: { history: flat(state), yields, energy: rest.energy, shear: rest.shear, bulk: rest.bulk } };
    });
    const step = new Kernel(0, (inputs) => {
      const { point } = materialSite(inputs, law, finite, profiles);
      const [H, l] = [tensorOf(inputs, 'increment'), new Tensor(() => variable(ZERO))];
      const response = law.update(point, H.plus(finite ? l.dot(I.plus(H)) : l));
      const { state, stress, energy, dissipation, plasticStrain, shear, bulk } = response;
      const by = l.components.map(derivativeBy);
      const tangent = stress.components.flatMap((component) => by.map((derive) => derive(component)));
      const { dilation } = new Kinematics(finite, H);
      const rest = { dilation, energy, dissipation, plasticStrain, shear, bulk };
      return { kept: { next: flat(state), stress: stress.components, tangent, ...rest } };
    });
    return { start, step, profiles };
  });
}

/** One site of a material, stepped by its compiled kernels. */
export class Specimen {
  readonly material: Material;
  readonly admissible: boolean;
  readonly measure: StrainMeasure;
  readonly point = {
    ...{ timeStep: 1, reduction: 1, energy: 0, dissipation: 0, plasticStrain: 0, shear: 0, bulk: 0, yields: 0 },
    ...{ dilation: 0, increment: diagonal(0), stress: diagonal(0), tangent: new Float64Array(81) },
    ...{ history: new Float64Array(0), next: new Float64Array(0) },
  };
  readonly variables: Variables;

  constructor(keys: Keys | Material, measure: StrainMeasure, stress = diagonal(0), position = { x: 0, y: 0, z: 0 }) {
    const { point } = this;
    const name = JSON.stringify([keys, measure]);
    this.measure = measure;
    this.material =
      'update' in keys ? (keys as Material) : (materials.get(name) ?? createMaterial(specOf(keys), measure));
    materials.set(name, this.material);
    this.variables = { ...newVariables(), ...position };
    // Any use of a number that was never written shows as NaN.
    point.history = new Float64Array(Object.values(this.material.state).reduce((a, b) => a + b)).fill(NaN);
    point.next = point.history.slice();
    point.stress.set(stress);
    this.admissible = this.initialise();
  }

  /** Makes the history hold the point's stress and plastic strain. False if that lies outside the yield surface. */
  initialise(): boolean {
    this.run('start');
    if (Number.isNaN(this.point.energy)) throw this.material.refusal?.(this.variables, meanStress(this.point.stress));
    return !this.point.yields;
  }

  /** False if no state answers to the increment. */
  update(increment: Float64Array): boolean {
    this.point.increment.set(increment);
    this.run('step');
    return [this.point.dilation, ...this.point.stress].every(Number.isFinite);
  }

  /** The stress after an increment that is not committed. */
  attempt(increment: Float64Array): Float64Array {
    if (!this.update(increment)) throw new Error('no state answers to the increment');
    return this.point.stress.slice();
  }

  private run(which: 'start' | 'step'): void {
    const { point, material, variables } = this;
    const kernels = kernelsOf(material, this.measure === 'finite');
    const names = ['energy', 'dissipation', 'plasticStrain', 'shear', 'bulk', 'yields', 'dilation'] as const;
    const numbers = Object.fromEntries(names.map((name) => [name, Float64Array.of(point[name])]));
    const profiles = kernels.profiles.map((profile, i) => [`profile ${i}`, Float64Array.of(profile.at(variables))]);
    const columns = { ...point, ...numbers, ...Object.fromEntries(profiles), state: point.history };
    backend.apply(kernels[which].bind(columns, 1)('keep'), Int32Array.of(0));
    for (const name of names) point[name] = numbers[name][0];
  }

  step(increment: Float64Array): Float64Array {
    const stress = this.attempt(increment);
    this.point.history.set(this.point.next);
    return stress;
  }

  /** The increment that gives these principal strains, logarithmic at finite strain. */
  stretch(x: number, y: number, z: number): Float64Array {
    return this.measure === 'finite' ? diagonal(x, y, z).map(Math.expm1) : diagonal(x, y, z);
  }

  /** The increment followed by a small further velocity gradient. */
  perturbed(increment: Float64Array, kl: number, size: number): Float64Array {
    const gradient = new Float64Array(9);
    gradient[kl] = size;
    return plus(increment, this.measure === 'finite' ? product(gradient, plus(increment, diagonal(1))) : gradient);
  }

  /** Strains along y with the x stress held. The z axis follows x, or stays put in plane strain. */
  compress(
    axial: number,
    steps: number,
    lateralStress: number,
    plane = false,
  ): { stress: Float64Array; lateral: number } {
    let lateral = 0;
    let stress: Float64Array = diagonal(0);
    for (let step = 0; step < steps; step++) {
      const increment = (x: number): Float64Array => this.stretch(x, axial / steps, plane ? 0 : x);
      let x = step ? lateral / step : (-0.3 * axial) / steps;
      for (let iteration = 0; ; iteration++) {
        const trial = this.attempt(increment(x));
        if (Math.abs(trial[0] - lateralStress) < 1e-11 * norm(trial)) break;
        if (iteration === 12) throw new Error('Newton is slow');
        x -= (trial[0] - lateralStress) / (this.point.tangent[0] + (plane ? 0 : this.point.tangent[8]));
      }
      stress = this.step(increment(x));
      lateral += x;
    }
    return { stress, lateral };
  }
}
