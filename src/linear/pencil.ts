import type { Address, Module } from './module.ts';

/** What an unknown is to an eigenproblem. A constraint is a pressure, with a negative pivot. Mirrors `Role`. */
export const ROLE = { free: 0, fixed: 1, constraint: 2 };

export interface Mode {
  value: number;
  /** Its pressures are zero, and condensed unknowns are left out. */
  vector: Float64Array;
  /** The share by which the unsymmetric parts, which were left out, would change the value. */
  skew: number;
}

export interface ModeSearch {
  count: number;
  /** No value above this is wanted. */
  most: number;
  /** Whether B has no negative eigenvalue. */
  isMass: boolean;
  restarts: number;
}

/** K x = λ B x, for the symmetric parts of matrices that a system has held. See native/eigen/pencil.h. */
export class Pencil {
  private readonly handle: Address;
  private readonly rows: number;

  /** `roles` has one for each row of the matrix. The system must keep its pattern until this is disposed of. */
  constructor(
    private readonly module: Module,
    private readonly system: Address,
    roles: Uint8Array,
  ) {
    this.rows = roles.length;
    this.handle = module.withCopies([roles], (at) => module.exports.createPencil(system, at));
  }

  /** Adds the system's present matrix to one of the two. */
  add(to: 'K' | 'B', weight = 1): void {
    this.module.exports.addToPencil(this.handle, this.system, to === 'B', weight);
  }

  /** Factorises K − σB. Returns the number of its unstable modes, which for a stable K is that of the λ from 0 to σ. */
  shift(sigma: number): number {
    return this.module.exports.shiftPencil(this.handle, sigma);
  }

  /** The lowest above a stable shift. There are none if the iteration stalls. */
  modes({ count, most, isMass, restarts }: ModeSearch): Mode[] {
    const { module, rows } = this;
    return module.withCopies([new Float64Array(count * (2 + rows))], (at) => {
      const found = module.exports.findModes(this.handle, count, most, isMass, restarts, at);
      const numbers = module.doubles(at, count * (2 + rows));
      return Array.from({ length: found }, (_, k) => ({
        value: numbers[k],
        skew: numbers[count + k],
        vector: numbers.slice(2 * count + k * rows, 2 * count + (k + 1) * rows),
      }));
    });
  }

  dispose(): void {
    this.module.exports.destroyPencil(this.handle);
  }
}
