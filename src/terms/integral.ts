import type { Bound } from '../kernel/kernel.ts';
import type { Goal, HostIntegrand, ProjectedModes, StrainPart, Sweep } from '../linear/types.ts';
import type { Assembly, Operand } from './term.ts';

/** Generalised strains at one site, and the answer to them. Stress and tangent are weighted, and start as zeros. */
export interface Response {
  readonly strain: Float64Array;
  readonly stress: Float64Array;
  /** Indexed `stress * strains + strain`. */
  readonly tangent: Float64Array;
}

/** A law in plain TypeScript, for the few sites of supports and joints. Returns false if no state answers to the strain. */
export type Integrand = (site: number, response: Response, withTangent: boolean) => boolean;

/** A sum over sites of a pointwise law: Bᵀs and BᵀDB. All operands group the same sites in the same way. */
export class Integral {
  readonly strains: number;
  private native?: { sweep: Sweep; generation: number };
  /** One for each site of a batch, as views of the module's rows. */
  private responses: Response[] = [];

  constructor(
    readonly operands: readonly Operand[],
    private readonly parts: readonly StrainPart[],
    private readonly modes?: ProjectedModes,
  ) {
    this.strains = Math.max(...parts.map(({ strain }) => strain)) + 1;
  }

  /** Adds a traced weak form, on all threads. A state that it cannot answer leaves a NaN in the residual. */
  add({ x, withTangent }: Pick<Assembly, 'x' | 'withTangent'>, kernel: Bound, symmetric = true): boolean {
    if (!withTangent) return this.sweep.run(x, 'residual', kernel('stress'));
    return this.sweep.run(x, 'tangent', kernel(symmetric ? 'symmetric' : 'tangent'));
  }

  /** Writes what a kernel keeps to its columns. */
  keep(x: Float64Array, kernel: Bound): void {
    this.sweep.run(x, 'strains', kernel('keep'));
  }

  /** Integrals share their rows, so a law must not run another. */
  assemble({ x, withTangent }: Assembly, law: Integrand): boolean {
    return this.visit(x, withTangent ? 'tangent' : 'residual', law);
  }

  /** Calls `visit` with the strain at every site, and adds nothing to the system. */
  evaluate(x: Float64Array, visit: (site: number, response: Response) => unknown): void {
    this.visit(x, 'strains', (site, response) => (visit(site, response), true));
  }

  private get sweep(): Sweep {
    const { system } = this.operands[0].field;
    if (this.native?.generation === system.generation) return this.native.sweep;
    const fields = this.operands.map(({ field: { first, blocks }, patches }) => ({ table: patches, first, blocks }));
    this.native = {
      sweep: system.sweep({ strains: this.strains, parts: this.parts }, fields, this.modes),
      generation: system.generation,
    };
    return this.native.sweep;
  }

  private visit(x: Float64Array, goal: Goal, law: Integrand): boolean {
    const { sites } = this.operands[0].patches;
    return this.sweep.run(x, goal, (first, count, rows) => {
      const responses = this.responsesIn(rows, count);
      for (let i = 0; i < count; i++) if (!law(sites[first + i], responses[i], goal === 'tangent')) return false;
      return true;
    });
  }

  private responsesIn({ memory, offsets }: Parameters<HostIntegrand>[2], count: number): Response[] {
    const { strains } = this;
    if (this.responses[0]?.strain.byteOffset !== offsets[0]) this.responses = [];
    for (let site = this.responses.length; site < count; site++) {
      const [strain, stress, tangent] = [strains, strains, strains ** 2].map(
        (width, i) => new Float64Array(memory, offsets[i] + 8 * width * site, width),
      );
      this.responses.push({ strain, stress, tangent });
    }
    return this.responses;
  }
}

/** Strains from `strain` on that are the components of a field, one each. */
export function valueParts(size: number, field = 0, strain = 0): StrainPart[] {
  return Array.from({ length: size }, (_, component) => ({ strain: strain + component, field, component, slot: 0 }));
}

/** Strains from `strain` on that are the gradient of a field's first component. */
export function slopeParts(dimension: number, field: number, strain: number): StrainPart[] {
  return Array.from({ length: dimension }, (_, axis) => ({
    strain: strain + axis,
    field,
    component: 0,
    slot: 1 + axis,
  }));
}
