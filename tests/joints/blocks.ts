import { stepOf } from '../../src/analysis/solver.ts';
import { inspect, largest, merge, noise, type Draft } from '../mechanics/run.ts';

export const ELASTIC = { model: 'elastic', E: 100, nu: 0.25, density: 1 };

/** A unit square or cube from `x`, of an element or of points. */
export function block(kind: string, x: number, divisions: number, model = 'plane-strain'): Draft {
  const rest = model === '3d' ? [1, 1] : [1];
  const shape = {
    box: [
      [x, ...rest.map(() => 0)],
      [x + 1, ...rest],
    ],
  };
  if (kind === 'points') return { material: 'solid', shape };
  return {
    material: 'solid',
    shape,
    method: 'fem',
    element: kind,
    divisions: [divisions, ...rest.map(() => divisions)],
  };
}

/** Two blocks side by side, bonded at x = 1, whose nodes and grid lines do not meet. */
export function pair(left: string, right: string, model = 'plane-strain'): Draft {
  const fewer = Number(model === '3d');
  return {
    model,
    grid: { cell: model === '3d' ? 0.7 : 0.37 },
    materials: { solid: ELASTIC },
    bodies: { left: block(left, 0, 2 - fewer, model), right: block(right, 1, 3 - fewer, model) },
    interactions: { joint: { bond: ['left', 'right'] } },
  };
}

export function rollers(model = 'plane-strain'): Draft {
  const axes = model === '3d' ? ['x', 'y', 'z'] : model === 'axisymmetric' ? ['y'] : ['x', 'y'];
  return Object.fromEntries(axes.map((axis) => [`${axis}0`, { where: { [axis]: 0 }, displacement: { [axis]: 0 } }]));
}

export function staged(conditions: Draft, stage: Draft = {}): Draft {
  return { stages: [{ name: 'load', conditions, ...stage }] };
}

/**
 * How far the tangent of the terms with these class names lies from central differences, relatively, in the second
 * step and away from equilibrium. No other term takes part, so none can hide them.
 */
export function tangentError(names: string[], ...drafts: Draft[]): Promise<number> {
  return inspect(merge(...drafts), (analysis) => {
    for (const { step } of analysis.steps()) if (step === 1) break;
    const [stage] = analysis.model.problem.stages;
    const step = stepOf(stage, stage.duration / 2, stage.duration, { predictor: 1 });
    const equations = analysis.solver.equationsFor(step);
    const { system } = equations;
    const isA = (term: object | null, name: string): boolean =>
      term !== null && (term.constructor.name === name || isA(Object.getPrototypeOf(term), name));
    const terms = equations.terms.filter((term) => names.some((name) => isA(term, name)));
    if (!names.every((name) => terms.some((term) => isA(term, name)))) throw new Error('a term is missing');
    const random = noise(11);
    const x = equations.begin(step).x.map((value) => value + 1e-3 * random());
    const residualAt = (at: Float64Array, withTangent: boolean): Float64Array => {
      const [residual, magnitude, forces] = [0, 1, 2].map(() => new Float64Array(x.length));
      system.clear(withTangent, true);
      for (const term of terms) term.assemble?.({ system, x: at, withTangent, stride: 1, forces, defect: 0 });
      system.readResidual(residual, magnitude);
      return residual;
    };
    const direction = x.map(random);
    const product = new Float64Array(x.length);
    residualAt(x, true);
    system.multiply(direction, product);
    const [ahead, behind] = [1e-7, -1e-7].map((size) =>
      residualAt(
        x.map((value, i) => value + size * direction[i]),
        false,
      ),
    );
    return largest(product.map((slope, i) => slope - (ahead[i] - behind[i]) / 2e-7)) / largest(product);
  });
}

/** The probes of every step of a run, and of the same run with a fresh analysis that resumes after `steps` records. */
export async function straightAndResumed(draft: Draft, steps: number): Promise<unknown[][]> {
  const { snapshot, rest } = await inspect(draft, (analysis) => {
    const run = analysis.steps();
    for (let i = 0; i < steps; i++) run.next();
    return { snapshot: analysis.snapshot(), rest: [...run].map(({ probes }) => probes) };
  });
  const resumed = await inspect(draft, (analysis) => {
    analysis.restore(snapshot);
    return [...analysis.steps()].map(({ probes }) => probes);
  });
  return [rest, resumed];
}
