import { describe, expect, it } from 'vitest';
import { tensileEnergy } from '../../src/materials/tensile-energy.ts';
import {
  diagonal,
  distance,
  type Keys,
  meanStress,
  MEASURES,
  mises,
  norm,
  randomRotation,
  randomStream,
  randomTensor,
  rotated,
  Specimen,
} from './specimen.ts';

function expectNear(value: number, expected: number, relative = 1e-10): void {
  expect(Math.abs(value / expected - 1), `${value} against ${expected}`).toBeLessThan(relative);
}
const shear = (amount: number): Float64Array => Float64Array.of(0, amount, 0, 0, 0, 0, 0, 0, 0);
const passive = (degrees: number): number => Math.tan(Math.PI / 4 + (degrees * Math.PI) / 360) ** 2;

describe('hyperelasticity', () => {
  const [G, K, lame, J] = [3, 8, 6, 0.6];
  const deviator = (2 / 3) * J ** (-2 / 3) * (J * J - 1);

  it.each<[Keys, number]>([
    [{ model: 'elastic' }, (lame + 2 * G) * Math.log(J)],
    [{ model: 'st-venant-kirchhoff' }, ((lame + 2 * G) * J * J * (J * J - 1)) / 2],
    [{ model: 'neo-hookean' }, G * deviator + K * J * (J - 1)],
    [{ model: 'neo-hookean', volumetric: 'simo-taylor' }, G * deviator + (K * (J * J - 1)) / 2],
    [{ model: 'neo-hookean-log' }, G * (J * J - 1) + lame * Math.log(J)],
    [{ model: 'ehlers-eipper', porosity: 0.7 }, G * (J * J - 1) + lame * 0.49 * (J / 0.7 - J / (J - 0.3))],
  ])('%o has the closed-form stress in confined compression', (keys, expected) => {
    expectNear(new Specimen({ ...keys, G, K }, 'finite').step(diagonal(J - 1, 0))[0], expected);
  });

  it("Mooney-Rivlin has Rivlin's stresses in large simple shear, however it is stepped", () => {
    const specimen = new Specimen({ model: 'mooney-rivlin', C10: 2, C01: 0.5, nu: 0.5 }, 'finite');
    for (let step = 0; step < 30; step++) specimen.step(shear(0.1));
    const { stress } = specimen.point;
    expectNear(stress[1], 2 * 2.5 * 3);
    expectNear(stress[0] - stress[8], 2 * 2 * 9);
    expectNear(stress[4] - stress[8], -2 * 0.5 * 9);
  });

  it('a rubber started from the stress of a large stretch unloads as the stretched one does', () => {
    const keys = { model: 'mooney-rivlin', C10: 2, C01: 0.5, nu: 0.5 };
    const restarted = new Specimen(keys, 'finite', new Specimen(keys, 'finite').step(shear(4)));
    expect(norm(restarted.step(shear(-4)))).toBeLessThan(1e-9);
  });

  it.each(['elastic', 'st-venant-kirchhoff', 'neo-hookean', 'neo-hookean-log'])(
    '%s holds initial stresses far above its stiffness',
    (model) => {
      const random = randomStream(4);
      for (let trial = 0; trial < 200; trial++) {
        const stress = rotated(
          diagonal(4 * random() - 1e3, 4 * random() - 1e3, 4 * random() - 1e3),
          randomRotation(random),
        );
        const specimen = new Specimen({ model, G: 1, K: '10^(2 + 2 * x)' }, 'finite', stress, {
          x: random(),
          y: 0,
          z: 0,
        });
        expect(distance(specimen.step(diagonal(0)), stress) / norm(stress)).toBeLessThan(1e-9);
      }
    },
  );

  it('no state answers to an inversion, or to closing more than the pores', () => {
    const specimen = new Specimen({ model: 'ehlers-eipper', G, K, porosity: 0.3 }, 'finite');
    for (const stretch of [-2, -0.31, NaN]) {
      expect(specimen.update(diagonal(stretch, 0))).toBe(false);
    }
  });
});

describe.each(MEASURES)('plasticity at %s strain', (measure) => {
  const soil = { E: 20000, nu: 0.3, cohesion: 10, friction: 30 };
  const confined = (keys: Keys): Specimen => new Specimen(keys, measure, diagonal(-100));
  const compressive = -(100 * 3 + 20 * Math.sqrt(3));
  const extensive = -(100 - 20 * Math.sqrt(3)) / 3;

  it('von Mises follows a linear hardening curve in uniaxial tension', () => {
    const specimen = new Specimen({ model: 'von-mises', E: 1000, nu: 0.3, yield: '4 + 50 * ep' }, measure);
    const plastic = (1000 * 0.5 - 4) / 1050;
    expectNear(specimen.compress(0.5, 5, 0).stress[4], 4 + 50 * plastic);
    expectNear(specimen.point.plasticStrain, plastic);
  });

  it.each([
    ['compression', -0.05, compressive, passive(10) / 2],
    ['extension', 0.05, extensive, 1 / (2 * passive(10))],
  ])('Mohr-Coulomb has the strength and dilation of triaxial %s', (_, axial, strength, spread) => {
    const { stress, lateral } = confined({ model: 'mohr-coulomb', ...soil, dilation: 10 }).compress(axial, 50, -100);
    const elastic = (strength + 100) / soil.E;
    expectNear(stress[4], strength);
    expectNear(lateral, -0.3 * elastic - spread * (axial - elastic), 1e-9);
  });

  it('the outer and inner cones meet Mohr-Coulomb in compression and in extension', () => {
    const cone = (fit: string): Specimen => confined({ model: 'drucker-prager', ...soil, fit });
    expectNear(cone('outer').compress(-0.05, 20, -100).stress[4], compressive);
    expectNear(cone('inner').compress(0.05, 20, -100).stress[4], extensive);
  });

  it('the plane-strain cone collapses at the Mohr-Coulomb load', () => {
    const specimen = confined({ model: 'drucker-prager', ...soil, dilation: 30, fit: 'plane-strain' });
    const { stress, lateral } = specimen.compress(-0.1, 100, -100, true);
    expectNear(stress[4], compressive, 0.002);
    expectNear(stress[8], -275.98, 0.002);
    expectNear(lateral / 2, 0.13342, 0.005);
  });

  it.each(['mohr-coulomb', 'drucker-prager'])('%s stops at its apex or cut-off, with a trace of stiffness', (model) => {
    for (const [keys, limit] of [
      [{}, 10 * Math.sqrt(3)],
      [{ tension: 99 }, 10 * Math.sqrt(3)],
      [{ tension: 2 }, 2],
    ] as const) {
      const specimen = new Specimen({ model, ...soil, ...keys }, measure);
      expect(distance(specimen.step(diagonal(0.1)), diagonal(limit))).toBeLessThan(1e-10);
      const { tangent, bulk } = specimen.point;
      expectNear(tangent[0] + tangent[4] + tangent[8], 1e-6 * 3 * bulk, 1e-6);
    }
  });

  it('an associated return is the closest admissible stress', () => {
    const keys = { model: 'mohr-coulomb', E: 1000, nu: 0, cohesion: 10, friction: 30, dilation: 30, tension: 3 };
    const specimen = new Specimen(keys, measure);
    const random = randomStream(5);
    const strains = Array.from({ length: 300 }, () => diagonal(0.07 * random(), 0.07 * random(), 0.07 * random()));
    const stresses = strains.map((strain) => specimen.attempt(specimen.stretch(strain[0], strain[4], strain[8])));
    strains.forEach((strain, at) => {
      const trial = strain.map((value) => 1000 * value);
      const nearest = Math.min(...stresses.map((stress) => distance(stress, trial)));
      expect(distance(stresses[at], trial)).toBeLessThan(nearest + 1e-10);
    });
  });

  it('a brittle soil falls to its residual strength', () => {
    const specimen = new Specimen(
      { model: 'mohr-coulomb', G: 1000, nu: 0.3, cohesion: 'max(2, 10 - 1e6 * ep)', friction: 0 },
      measure,
    );
    expectNear(specimen.step(specimen.stretch(0.0049, -0.0049, 0))[0], 9.8);
    expectNear(specimen.step(specimen.stretch(0.0002, -0.0002, 0))[0], 2);
  });

  it('a reduction divides yield, cohesion and the tangent of friction, and caps dilation', () => {
    const reduced = (Math.atan(Math.tan(Math.PI / 6) / 2) * 180) / Math.PI;
    const slope = (friction: number): number => 6 / (3 / Math.sin((friction * Math.PI) / 180) - 1);
    const weak = { cohesion: 5, friction: reduced, dilation: reduced };
    const pairs: [Keys, Record<string, number | string>][] = [
      [{ model: 'von-mises', E: 20000, nu: 0.3, yield: '40 + 100 * ep' }, { yield: '20 + 50 * ep' }],
      [{ model: 'mohr-coulomb', ...soil, dilation: 20 }, weak],
      [{ model: 'drucker-prager', ...soil, dilation: 20 }, weak],
      [{ model: 'cam-clay', M: 1.2, lambda: 0.1, kappa: 0.02, e0: 1, nu: 0.3, pc: 150 }, { M: slope(reduced) }],
    ];
    const increment = randomTensor(randomStream(6), 0.02);
    for (const [keys, changes] of pairs) {
      const specimen = confined(keys);
      const full = specimen.attempt(increment);
      specimen.point.reduction = 2;
      const expected = confined({ ...keys, ...changes }).attempt(increment);
      expect(distance(specimen.attempt(increment), expected)).toBeLessThan(1e-9);
      expect(distance(full, expected)).toBeGreaterThan(1);
    }
    const { material } = confined(pairs[1][0]);
    expect([1, 1.5, 2].map((reduction) => !material.isUnsymmetric?.(reduction))).toEqual([false, false, true]);
  });

  it('an initial stress outside the surface is reported, and then returned', () => {
    const specimen = new Specimen({ model: 'mohr-coulomb', ...soil, friction: 0 }, measure, diagonal(50, -50, 0));
    expect(specimen.admissible).toBe(false);
    expect(distance(specimen.step(diagonal(0)), diagonal(10, -10, 0))).toBeLessThan(1e-10);
  });

  it('strength and stiffness may grow with depth', () => {
    const keys = { model: 'mohr-coulomb', G: '1000 - 100 * y', nu: 0.5, cohesion: '5 - 2 * y', friction: 0 };
    const specimen = new Specimen(keys, measure, diagonal(0), { x: 0, y: -3, z: 0 });
    expectNear(specimen.attempt(specimen.stretch(1e-3, -1e-3, 0))[0], 2.6);
    specimen.variables.y = -5;
    expectNear(specimen.attempt(specimen.stretch(0.1, -0.1, 0))[0], 15);
  });

  it.each([1e-12, 1e12])('stresses scale with a unit of %d', (unit) => {
    const cases = (scale: number): Keys[] => [
      { model: 'von-mises', E: 1e4 * scale, nu: 0.3, yield: `${scale} * (20 + 50 * sqrt(ep))` },
      { model: 'mohr-coulomb', E: 1e4 * scale, nu: 0.3, cohesion: `${scale} * 9 * exp(-ep)`, friction: 20 },
      { model: 'cam-clay', M: 1.2, lambda: 0.1, kappa: 0.02, e0: 1, nu: 0.3, pc: 150 * scale },
    ];
    const increment = randomTensor(randomStream(6), 0.02);
    cases(unit).forEach((keys, at) => {
      const stress = new Specimen(keys, measure, diagonal(-100 * unit)).step(increment).map((value) => value / unit);
      expect(distance(stress, confined(cases(1)[at]).step(increment))).toBeLessThan(1e-9);
    });
  });
});

describe.each(MEASURES)('Cam-clay at %s strain', (measure) => {
  const clay = { model: 'cam-clay', M: 1.2, lambda: 0.1, kappa: 0.02, e0: 1, nu: 0.3 };

  it('follows the drained triaxial curve at 200 steps', () => {
    const specimen = new Specimen({ ...clay, pc: 250 }, measure, diagonal(-200));
    const early = specimen.compress(-0.05, 25, -200);
    const middle = specimen.compress(-0.05, 25, -200);
    const late = specimen.compress(-0.3, 150, -200);
    expectNear(mises(early.stress), 257.17, 0.02);
    expectNear(mises(middle.stress), 338.09, 0.015);
    expectNear(mises(late.stress), 399.7, 0.005);
    expect(Math.abs((early.lateral + middle.lateral) / 2 - 0.015702)).toBeLessThan(0.0003);
    expect(Math.abs((early.lateral + middle.lateral + late.lateral) / 2 - 0.088923)).toBeLessThan(0.0003);
  });

  it('follows the undrained triaxial curve at 200 steps', () => {
    const specimen = new Specimen({ ...clay, OCR: 1.25 }, measure, diagonal(-200));
    const path = Array.from({ length: 200 }, () => specimen.step(specimen.stretch(2.5e-4, -5e-4, 2.5e-4)));
    const critical = 200 * 0.625 ** 0.8;
    for (const [step, p, q, within] of [
      [4, 200, 55.385, 1e-4],
      [20, 161.78, 154.02, 0.015],
      [200, critical, 1.2 * critical, 1e-4],
    ]) {
      expectNear(-meanStress(path[step - 1]), p, within);
      expectNear(mises(path[step - 1]), q, within);
    }
  });

  it('follows the compression and swelling lines exactly in single steps', () => {
    const specimen = new Specimen({ ...clay, OCR: 1 }, measure, diagonal(-200));
    expectNear(specimen.step(specimen.stretch(-0.05, -0.05, -0.05))[0], -200 * Math.exp(3));
    expectNear(specimen.step(specimen.stretch(0.01, 0.01, 0.01))[0], -200);
  });

  it('returns to the ellipse that its plastic compression has set, for steps of any size', () => {
    const random = randomStream(7);
    for (let trial = 0; trial < 500; trial++) {
      const pc = 200 * 10 ** Math.abs(random());
      const specimen = new Specimen({ ...clay, pc: 'x' }, measure, diagonal(-200), { x: pc, y: 0, z: 0 });
      const size = 10 ** (1.5 * random() - 2);
      const [x, y, z] = [size * random(), size * random(), size * random()];
      const stress = specimen.step(specimen.stretch(x, y, z));
      const p = -meanStress(stress);
      const hardened = pc * Math.exp((-(x + y + z) - 0.01 * Math.log(p / 200)) / 0.04);
      const through = p + (mises(stress) / 1.2) ** 2 / p;
      if (specimen.point.plasticStrain > 0) expectNear(through, hardened, 1e-8);
      else expect(through).toBeLessThan(pc);
    }
  });
});

describe('a Newtonian fluid', () => {
  it.each(MEASURES)('has a stress of viscosity times rate at %s strain, and only pressure at rest', (measure) => {
    const specimen = new Specimen({ model: 'newtonian', viscosity: 3, K: 1000 }, measure, diagonal(-7));
    specimen.point.timeStep = 1e-4;
    for (let step = 0; step < 10; step++) expectNear(specimen.step(shear(2e-4))[1], 6, 1e-7);
    expectNear(specimen.point.dissipation, 6 * 2e-3, 1e-7);
    specimen.point.timeStep = 0;
    expect(distance(specimen.step(diagonal(0)), diagonal(-7))).toBeLessThan(1e-10);
  });
});

it('the tensile energy is all the energy in tension, half in shear, and none in compression', () => {
  const share = (stress: Float64Array): number => {
    const { point } = new Specimen({ model: 'elastic', E: 100, nu: 0.2 }, 'small', stress);
    return tensileEnergy(point.stress, point.shear, point.bulk) / point.energy;
  };
  const axes = randomRotation(randomStream(8));
  expectNear(share(rotated(diagonal(3, 4, 5), axes)), 1);
  expectNear(share(rotated(diagonal(3, -3, 0), axes)), 0.5);
  expect(share(rotated(diagonal(-3, -4, -5), axes))).toBe(0);
});
