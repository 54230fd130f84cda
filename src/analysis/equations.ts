import { ROLE } from '../linear/pencil.ts';
import type { Pattern, SparseSystem } from '../linear/types.ts';
import type { Body } from '../spaces/body.ts';
import type { Space } from '../spaces/space.ts';
import { Start, type Assembly, type Step, type Term } from '../terms/term.ts';
import { DISPLACEMENT, INCREMENT, type Unknowns } from '../terms/unknowns.ts';

/** The residual at some unknowns. */
export class Balance {
  readonly residual: Float64Array;
  /** Per unknown, the sum of the sizes of the parts that make up its residual. */
  readonly magnitude: Float64Array;
  /** The part that terms add without the contraction. */
  readonly forces: Float64Array;

  constructor(count: number) {
    [this.residual, this.magnitude, this.forces] = [0, 1, 2].map(() => new Float64Array(count));
  }
}

/** A list of terms as one system of equations. */
export class Equations {
  readonly system: SparseSystem;
  readonly pattern: Pattern;
  /** What the tangent in the system was made for, if it holds for every state. */
  constantFor?: string;

  constructor(
    readonly unknowns: Unknowns,
    readonly terms: readonly Term[],
    readonly spaces: ReadonlyMap<Space, Body[]>,
  ) {
    this.system = unknowns.system;
    unknowns.close();
    this.pattern = patternOf(unknowns, terms);
    this.system.setPattern(this.pattern);
  }

  begin(step: Step): Start {
    const start = new Start(this.unknowns.count);
    for (const [space, bodies] of step.predictor === 0 ? [] : this.spaces) {
      const last = space.memory.recall(
        INCREMENT,
        space,
        bodies.map(({ patches }) => patches),
      );
      if (last) this.unknowns.find(space, DISPLACEMENT)?.add(last, start.x, step.predictor);
    }
    for (const term of this.terms) term.begin?.(step, start);
    return start;
  }

  /** Undefined if `x` is no admissible state. */
  evaluate(
    { external }: Pick<Start, 'external'>,
    x: Float64Array,
    withTangent: boolean,
    into = new Balance(x.length),
    terms = this.terms,
  ): Balance | undefined {
    const { system } = this;
    const { forces, residual, magnitude } = into;
    forces.fill(0);
    const assembly: Assembly = { system, x, withTangent, forces };
    system.clear(withTangent, !this.terms.some(({ unsymmetric }) => unsymmetric));
    if (!terms.every((term) => term.assemble?.(assembly) ?? true)) return undefined;
    system.readResidual(residual, magnitude);
    let total = 0;
    for (let i = 0; i < x.length; i++) {
      residual[i] += forces[i] - external[i];
      magnitude[i] += Math.abs(forces[i]) + Math.abs(external[i]);
      total += magnitude[i];
    }
    return Number.isFinite(total) ? into : undefined;
  }
}

function patternOf(unknowns: Unknowns, terms: readonly Term[]): Pattern {
  const couplings = terms.flatMap((term) => term.couplings);
  const cliqueStart = new Int32Array(couplings.reduce((sum, [{ patches }]) => sum + patches.count, 1));
  const cliqueBlocks = new Int32Array(couplings.flat().reduce((sum, { patches }) => sum + patches.nodes.length, 0));
  let clique = 0;
  let next = 0;
  for (const operands of couplings) {
    for (let patch = 0; patch < operands[0].patches.count; patch++) {
      for (const { field, patches } of operands) {
        for (let at = patches.nodeStart[patch]; at < patches.nodeStart[patch + 1]; at++)
          cliqueBlocks[next++] = field.blocks[patches.nodes[at]];
      }
      cliqueStart[++clique] = next;
    }
  }
  return {
    sizes: Int32Array.from(unknowns.sizes),
    coordinates: Float64Array.from(unknowns.coordinates),
    displacement: Uint8Array.from(unknowns.isDisplacement),
    cliqueStart,
    cliqueBlocks,
    condensed: unknowns.condensed,
  };
}

/** For each row of the matrix. A pressure is an unknown that has a place and is no displacement. */
export function rolesOf(
  { sizes, isDisplacement, coordinates, count, condensed }: Unknowns,
  fixed: Uint8Array,
): Uint8Array {
  const roles = new Uint8Array(count - condensed);
  for (let block = 0, i = 0; block < sizes.length; block++) {
    const role = isDisplacement[block] || Number.isNaN(coordinates[3 * block]) ? ROLE.free : ROLE.constraint;
    for (const end = i + sizes[block]; i < end; i++) roles[i] = fixed[i] ? ROLE.fixed : role;
  }
  return roles;
}
