import { describe, expect, it } from 'vitest';
import { MATERIAL_MODELS } from '../../src/materials/models.ts';
import { Spectrum } from '../../src/math/eigen.ts';
import {
  diagonal,
  distance,
  type Keys,
  meanStress,
  MEASURES,
  mises,
  norm,
  plus,
  product,
  randomRotation,
  randomStream,
  randomTensor,
  rotated,
  Specimen,
} from './specimen.ts';

const ELASTIC = { G: 1000, K: 2500 };
const sine = (degrees: number): number => Math.sin((degrees * Math.PI) / 180);
const cosine = (degrees: number): number => sine(90 - degrees);

/** The yield function, written from the textbook form. */
type Excess = (stress: Float64Array, ep: number) => number;

function coulomb(stress: Float64Array, cohesion: number, friction: number, tension = Infinity): number {
  const spectrum = new Spectrum();
  spectrum.decompose(stress);
  const [minor, , major] = spectrum.values.sort();
  return Math.max(major - minor + (major + minor) * sine(friction) - 2 * cohesion * cosine(friction), major - tension);
}

function outerCone(stress: Float64Array, cohesion: number, friction: number, tension = Infinity): number {
  const mean = meanStress(stress);
  const limit = (6 * (cohesion * cosine(friction) - mean * sine(friction))) / (3 - sine(friction));
  return Math.max(mises(stress) - limit, mean - tension);
}

const soil = (model: string, keys: Record<string, string | number>): Keys => ({ model, ...ELASTIC, ...keys });
const coulombSoil = (keys: Record<string, string | number>): Keys => soil('mohr-coulomb', keys);
const coneSoil = (keys: Record<string, string | number>): Keys => soil('drucker-prager', { fit: 'outer', ...keys });
const SOFTENING = {
  cohesion: '2 + 8 * exp(-20 * ep)',
  friction: '25 + 10 * exp(-9 * ep)',
  dilation: '12 / (1 + 30 * ep)',
};
const softened = (ep: number): [number, number] => [2 + 8 * Math.exp(-20 * ep), 25 + 10 * Math.exp(-9 * ep)];

const CASES: [string, Keys, Excess?][] = [
  ['elastic', soil('elastic', {})],
  ['St Venant-Kirchhoff', soil('st-venant-kirchhoff', {})],
  ['neo-Hookean', soil('neo-hookean', {})],
  ['Simo-Taylor', soil('neo-hookean', { volumetric: 'simo-taylor' })],
  ['incompressible neo-Hookean', { model: 'neo-hookean', G: 1000, nu: 0.5 }],
  ['logarithmic neo-Hookean', soil('neo-hookean-log', {})],
  ['Mooney-Rivlin', { model: 'mooney-rivlin', C10: 350, C01: 150, K: 2500 }],
  ['Ehlers-Eipper', soil('ehlers-eipper', { porosity: 0.8 })],
  ['Newtonian', { model: 'newtonian', viscosity: 1000, K: 2500 }],
  ['perfect von Mises', soil('von-mises', { yield: 20 }), (s) => mises(s) - 20],
  ['power-law von Mises', soil('von-mises', { yield: '20 + 90 * ep^0.3' }), (s, ep) => mises(s) - 20 - 90 * ep ** 0.3],
  [
    'softening von Mises',
    soil('von-mises', { yield: '20 - 90 * ep' }),
    (s, ep) => mises(s) - Math.max(0, 20 - 90 * ep),
  ],
  ['Tresca', coulombSoil({ cohesion: 10, friction: 0 }), (s) => coulomb(s, 10, 0)],
  ['Tresca with a cut-off', coulombSoil({ cohesion: 10, friction: 0, tension: 2 }), (s) => coulomb(s, 10, 0, 2)],
  ['sand', coulombSoil({ cohesion: 0, friction: 35 }), (s) => coulomb(s, 0, 35)],
  [
    'associated Mohr-Coulomb',
    coulombSoil({ cohesion: 10, friction: 30, dilation: 30, tension: 3 }),
    (s) => coulomb(s, 10, 30, 3),
  ],
  [
    'Mohr-Coulomb with a cut-off',
    coulombSoil({ cohesion: 10, friction: 30, dilation: 8, tension: 0 }),
    (s) => coulomb(s, 10, 30, 0),
  ],
  ['softening Mohr-Coulomb', coulombSoil({ ...SOFTENING, tension: 4 }), (s, ep) => coulomb(s, ...softened(ep), 4)],
  ['Drucker-Prager', coneSoil({ cohesion: 10, friction: 30, dilation: 10 }), (s) => outerCone(s, 10, 30)],
  [
    'associated Drucker-Prager',
    coneSoil({ cohesion: 10, friction: 30, dilation: 30, tension: 3 }),
    (s) => outerCone(s, 10, 30, 3),
  ],
  ['softening Drucker-Prager', coneSoil(SOFTENING), (s, ep) => outerCone(s, ...softened(ep))],
  ['Cam-clay', { model: 'cam-clay', M: 1.1, lambda: 0.2, kappa: 0.04, e0: 1, nu: 0.3, OCR: 2 }],
];
const INITIAL = Float64Array.of(-30, 2, 1, 2, -36, -3, 1, -3, -28);
const PATHS = 30;

it('every model has a case', () => {
  expect(new Set(CASES.map(([, keys]) => keys.model))).toEqual(new Set(Object.keys(MATERIAL_MODELS)));
});

describe.each(CASES)('%s', (_, keys, excess) => {
  describe.each(MEASURES)('at %s strain', (measure) => {
    const fluid = keys.model === 'newtonian';
    const initial = fluid ? diagonal(-30) : INITIAL;

    /** Visits the steps of seeded paths: plane, spatial, and with two or three equal principal strains. */
    function walk(visit: (specimen: Specimen, increment: Float64Array) => void): void {
      for (let seed = 0; seed < PATHS; seed++) {
        const random = randomStream(seed);
        const specimen = new Specimen(keys, measure, diagonal(-30));
        const axes = seed % 2 ? randomRotation(random) : diagonal(1);
        const size = [0.004, 0.02, 0.06][seed % 3];
        for (let step = 0; step < 4; step++) {
          const stretch = size * random();
          const repeated = rotated(diagonal(seed % 10 === 0 ? stretch : size * random(), stretch), axes);
          const increment = seed % 5 === 0 ? repeated : randomTensor(random, size, seed % 2 === 0);
          visit(specimen, increment);
          specimen.step(increment);
        }
      }
    }

    it('has the tangent that finite differences give, symmetric where it says so', () => {
      walk((specimen, increment) => {
        const stress = specimen.attempt(increment);
        const tangent = specimen.point.tangent.slice();
        const scale = norm(tangent) + specimen.point.bulk;
        const differences = new Float64Array(81);
        for (let kl = 0; kl < 9; kl++) {
          const ahead = specimen.attempt(specimen.perturbed(increment, kl, 1e-7));
          const behind = specimen.attempt(specimen.perturbed(increment, kl, -1e-7));
          for (let ij = 0; ij < 9; ij++) differences[9 * ij + kl] = (ahead[ij] - behind[ij]) / 2e-7;
        }
        // A corner keeps a millionth of the elastic tangent, whose norm is about 3.5 K.
        expect(distance(tangent, differences) / scale).toBeLessThan(specimen.material.plastic ? 5e-6 : 1e-8);
        if (specimen.material.isUnsymmetric?.(1)) return;
        const geometric = (ij: number, kl: number): number =>
          measure === 'finite' && ij % 3 === Math.floor(kl / 3) ? stress[ij - (ij % 3) + (kl % 3)] : 0;
        // A kernel mirrors a tangent that is said to be symmetric, so it is the true slope that must be.
        const stiffness = differences.map((value, at) => value - geometric(Math.floor(at / 9), at % 9));
        const mirrored = stiffness.map((_, at) => stiffness[9 * (at % 9) + Math.floor(at / 9)]);
        expect(distance(stiffness, mirrored) / scale).toBeLessThan(1e-7);
      });
    });

    it('is unchanged by a rotation of the specimen or, at finite strain, of the observer', () => {
      const random = randomStream(1);
      for (let path = 0; path < PATHS; path++) {
        let axes = randomRotation(random);
        const plain = new Specimen(keys, measure, initial);
        const turned = new Specimen(keys, measure, rotated(initial, axes));
        for (let step = 0; step < 3; step++) {
          const increment = randomTensor(random, 0.02);
          const spin = measure === 'finite' ? randomRotation(random) : diagonal(1);
          const stress = turned.step(plus(product(spin, plus(diagonal(1), rotated(increment, axes))), diagonal(1), -1));
          axes = product(spin, axes);
          expect(distance(stress, rotated(plain.step(increment), axes))).toBeLessThan(1e-9);
        }
      }
    });

    it('holds its initial stress and plastic strain', () => {
      const specimen = new Specimen(keys, measure, initial);
      const { point } = specimen;
      expect(specimen.admissible).toBe(true);
      point.plasticStrain = 0.001;
      specimen.initialise();
      const { energy, shear, bulk } = point;
      point.plasticStrain = 0;
      expect(distance(specimen.attempt(diagonal(0)), initial)).toBeLessThan(1e-11);
      expect(point.plasticStrain).toBe(0.001);
      expect(point.energy / energy).toBeCloseTo(1, 10);
      expect(point.shear / shear + point.bulk / bulk).toBeCloseTo(2, 10);
    });

    it('stores or dissipates the work done on it', () => {
      const specimen = new Specimen(keys, measure, initial);
      const { point } = specimen;
      let balance = -point.energy;
      let work = 0;
      let before = initial;
      const rate = diagonal(-6e-6, 4e-6, 1e-6);
      for (let step = 0; step < 4000; step++) {
        const after = specimen.step(specimen.stretch(rate[0], rate[4], rate[8]));
        for (const ii of [0, 4, 8]) work += 0.5 * (before[ii] + after[ii]) * rate[ii];
        before = after;
      }
      balance += point.energy + point.dissipation;
      // Cam-clay's shear modulus follows its pressure, so its elasticity has no exact potential.
      expect(Math.abs(balance / work - 1)).toBeLessThan(keys.model === 'cam-clay' ? 0.05 : 1e-3);
    });

    it('never gives back what it dissipated, and leaves its history alone', () => {
      walk((specimen, increment) => {
        const { point } = specimen;
        const { dissipation, plasticStrain } = point;
        const history = point.history.slice();
        specimen.attempt(increment);
        expect(point.dissipation).toBeGreaterThanOrEqual(dissipation - 1e-13);
        expect(point.plasticStrain).toBeGreaterThanOrEqual(plasticStrain);
        expect(point.history).toEqual(history);
      });
    });

    if (excess) {
      it('ends on the yield surface if it flows, and inside it if not', () => {
        let flowed = 0;
        walk((specimen, increment) => {
          const { point } = specimen;
          const before = point.plasticStrain;
          const value = excess(specimen.attempt(increment), point.plasticStrain);
          const flows = point.plasticStrain > before;
          if (flows) flowed++;
          expect(flows ? Math.abs(value) : value).toBeLessThan(1e-9);
        });
        expect(flowed).toBeGreaterThan(PATHS);
      });

      it('has no jump between the regions of its return', () => {
        const specimen = new Specimen(keys, measure);
        const random = randomStream(2);
        for (let line = 0; line < 20; line++) {
          const [from, to] = [0, 1].map(() => diagonal(0.02 * random(), 0.02 * random(), 0.02 * random()));
          const stride = plus(to, from, -1).map((value) => value / 100);
          const stresses = Array.from({ length: 100 }, (_, at) => specimen.attempt(plus(from, stride, at)));
          const jump = Math.max(...stresses.slice(1).map((stress, at) => distance(stress, stresses[at])));
          expect(jump).toBeLessThan(6 * ELASTIC.K * norm(stride));
        }
      });
    }

    if (keys.model !== 'cam-clay' && keys.cohesion !== 0) {
      it("keeps the digits of Hooke's law at a strain of 1e-12", () => {
        const specimen = new Specimen(keys, measure);
        const h = plus(randomTensor(randomStream(3), 1e-13), diagonal(-1e-12));
        const stress = specimen.attempt(h);
        const { shear, bulk, energy, dissipation } = specimen.point;
        const twice = h.map((value, ij) => value + h[3 * (ij % 3) + Math.floor(ij / 3)]);
        const hooke = plus(diagonal((3 * bulk - 2 * shear) * meanStress(h)), twice, shear);
        expect(distance(stress, hooke) / norm(hooke)).toBeLessThan(1e-10);
        const work = hooke.reduce((sum, value, ij) => sum + 0.5 * value * h[ij], 0);
        expect((energy + dissipation / 2) / work).toBeCloseTo(1, 10);
      });
    }
  });
});
