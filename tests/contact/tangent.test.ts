import { describe, expect, it } from 'vitest';
import { stepOf } from '../../src/analysis/solver.ts';
import { ContactTerm } from '../../src/physics/contact/contact-term.ts';
import { inspect, largest, merge, noise } from '../mechanics/run.ts';
import { FLOOR, FLOOR_IN_SPACE, shift, slotted, stack, type Method } from './stack.ts';

const CASES: [Method, Method | 'itself', string, string, number, string][] = [
  ['mpm', 'fem', 'plane-strain', 'finite', 0.5, 'static'],
  ['fem', 'fem', 'plane-strain', 'small', 0, 'static'],
  ['fem', 'mpm', 'plane-strain', 'finite', 0.5, 'dynamic'],
  ['mpm', 'mpm', 'axisymmetric', 'finite', 0, 'static'],
  ['rigid', 'mpm', 'plane-strain', 'finite', 0.5, 'static'],
  ['fem', 'fem', '3d', 'finite', 0.5, 'static'],
  ['rigid', 'fem', '3d', 'small', 0.5, 'static'],
  ['fem', 'itself', 'plane-strain', 'small', 0, 'static'],
  ['fem', 'itself', '3d', 'finite', 0.5, 'static'],
];

describe.each(CASES)('%s on %s, %s, %s strain, friction %d, %s', (top, base, model, strain, friction, type) => {
  it('has the tangent of its forces, which sum to zero, with sites open, stuck and sliding', async () => {
    const conditions = {
      floor: model === '3d' ? FLOOR_IN_SPACE : FLOOR,
      press: { ...shift(top, { x: 0, y: '-0.05 * t' }), ...(base === 'itself' && { body: 'part' }) },
    };
    const draft = merge(base === 'itself' ? slotted(model, 0.03, friction) : stack(top, base, model, friction), {
      strain,
      stages: [{ name: 'a', type, steps: 2, conditions }],
    });
    await inspect(draft, (analysis) => {
      const steps = analysis.steps();
      steps.next();
      steps.next();
      const step = stepOf(analysis.model.problem.stages[0], 0.5, 0.501);
      const equations = analysis.solver.equationsFor(step);
      const { system, unknowns } = equations;
      const terms = equations.terms.filter((term) => term instanceof ContactTerm);
      equations.begin(step);
      const forcesAt = (x: Float64Array, withTangent: boolean): Float64Array => {
        system.clear(withTangent, !terms.some(({ unsymmetric }) => unsymmetric));
        const assembly = { system, x, withTangent, stride: 1, forces: new Float64Array(x.length), defect: 0 };
        for (const term of terms) term.assemble(assembly);
        const residual = new Float64Array(x.length);
        system.readResidual(residual, new Float64Array(x.length));
        return residual;
      };
      const random = noise(7);
      for (const size of [1e-4, 2e-3, 5e-2]) {
        const drawn = new Float64Array(unknowns.count).map(() => size * random());
        // A draw may lift a rigid body clear, which would leave nothing to check.
        const x = largest(forcesAt(drawn, false)) > 0 ? drawn : drawn.map((value) => -value);
        const direction = x.map(random);
        const [forces, slope] = [forcesAt(x, true), new Float64Array(x.length)];
        system.multiply(direction, slope);
        const [ahead, behind] = [1e-8, -1e-8].map((h) =>
          forcesAt(
            x.map((value, i) => value + h * direction[i]),
            false,
          ),
        );
        expect(largest(slope.map((value, i) => value - (ahead[i] - behind[i]) / 2e-8))).toBeLessThan(
          1e-6 * largest(slope),
        );
        const { dimension } = analysis.model.frame;
        for (let axis = 0; axis < dimension; axis++) {
          const sum = forces.reduce((total, force, i) => total + (i % dimension === axis ? force : 0), 0);
          expect(Math.abs(sum)).toBeLessThan(1e-12 * largest(forces));
        }
      }
    });
  });
});
