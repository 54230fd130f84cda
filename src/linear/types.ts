import type { Pencil } from './pencil.ts';

/**
 * The sparsity of a system. A block is the run of unknowns that one field has at one node, and
 * unknowns are numbered block after block. All blocks of a clique are coupled to each other.
 */
export interface Pattern {
  sizes: Int32Array;
  /** Three per block. NaN marks a block with no place, such as a rigid body's, whose row may be dense. */
  coordinates: Float64Array;
  /** Per block: 1 where its unknowns are a displacement vector, 0 for pressures and multipliers. */
  displacement: Uint8Array;
  cliqueStart: Int32Array;
  cliqueBlocks: Int32Array;
  /** How many unknowns follow those of the blocks, and are condensed out of the matrix. */
  condensed?: number;
}

/** Adds `sum over nodes of shape[slot][node] * unknown[node][component]` of one field to one generalised strain. */
export interface StrainPart {
  strain: number;
  field: number;
  component: number;
  slot: number;
}

/** How the generalised strains at a site follow from nodal unknowns: the matrix B, without its numbers. */
export interface Form {
  strains: number;
  parts: readonly StrainPart[];
}

/** Sites in patches that share a list of nodes, with the shape functions of those nodes at each site. */
export interface ShapeTable {
  count: number;
  slots: number;
  /** Patch p has the sites from `sites[siteStart[p]]` up to `sites[siteStart[p + 1]]`, and its nodes likewise. */
  siteStart: Int32Array;
  sites: Int32Array;
  nodeStart: Int32Array;
  nodes: Int32Array;
  /** From `shapeStart[p]`, indexed `(site * slots + slot) * nodes + node`, all counted within the patch. */
  shapeStart: Int32Array;
  shapes: Float64Array;
  maxSites: number;
  maxNodes: number;
}

/** The diagonal of a symmetric matrix and the entries beyond it, by rows. */
export interface UpperRows {
  start: Int32Array;
  columns: Int32Array;
  values: Float64Array;
}

/** A field in an integral, with the first unknown and the block of each node. A block may appear more than once. */
export interface NodalField {
  table: ShapeTable;
  first: Int32Array;
  blocks: Int32Array;
}

/** Makes the second of two fields the modes of a constraint on the first: see native/assembly/condensation.h. */
export interface ProjectedModes {
  dimension: number;
  inverseNorms: Float64Array;
  /** Per patch, the nodes of all patches that share a mode with it, its own first. */
  wide: Pick<ShapeTable, 'nodeStart' | 'nodes'>;
}

/**
 * A WebAssembly module that exports `run(sites, strain, given, first, second, uniform)`. The last five are addresses:
 * of a row for each site in two inputs and two outputs, and of the numbers that all sites share. It works on two
 * sites at a time. It calls `host.call(index, address)` with arguments and results in pairs, after the shared numbers.
 */
export interface Program {
  bytes: Uint8Array<ArrayBuffer>;
  calls: { host: (values: Float64Array) => ArrayLike<number>; values: number; results: number }[];
  /** The doubles that it needs at `uniform`. */
  room: number;
}

/** A program with its numbers: at each site it `reads` so many, and `writes` so many beside stress and tangent. */
export interface KernelCall {
  program: Program;
  uniforms: readonly number[];
  reads: number;
  writes: number;
  /** Calls with the same source are given the same rows. */
  source: object;
  give(rows: Float64Array, sites: Int32Array): void;
  take(rows: Float64Array, sites: Int32Array): void;
}

/** Answers for `count` sites from the `first` in the table. Their strains, stresses and tangents lie at the `offsets`. */
export type HostIntegrand = (
  first: number,
  count: number,
  rows: { memory: ArrayBufferLike; offsets: number[] },
) => boolean;

export type Goal = 'strains' | 'residual' | 'tangent';

export interface Sweep {
  /** Has a law answer the strains Bx. Adds Bᵀs to the residual, and BᵀDB to the matrix, as far as the goal asks. */
  run(x: Float64Array, goal: Goal, law: KernelCall | HostIntegrand): boolean;
  /** Frees its copies in the module, until it next runs. */
  unload(): void;
}

/** In the order of `Method` in native/solver.h. */
export const LINEAR_METHODS = ['auto', 'direct', 'cg', 'gmres', 'bicgstab', 'petsc'] as const;
export type LinearMethod = (typeof LINEAR_METHODS)[number];

export interface LinearResult {
  /** False if the checked residual is too large: the matrix is singular, or a Krylov method stalled. */
  solved: boolean;
  /** The method that was used, in words. */
  method: string;
  iterations: number;
  /** Relative residual of the scaled system. */
  residual: number;
  /** The negative eigenvalues of a symmetric matrix without its fixed unknowns, or -1 unless its factor tells them. */
  negativePivots: number;
}

/** A sparse matrix and a residual vector in WebAssembly memory, with their solver. */
export interface SparseSystem {
  readonly unknowns: number;
  /** Counts the patterns that have been set. */
  readonly generation: number;
  /** Time spent so far, by phase. */
  readonly seconds: Record<string, number>;
  /** Peak WebAssembly memory of this system with its current pattern and symmetry, from the symbolic phase. */
  predictBytes(): number;
  /** Keeps the symbolic factorisation if the pattern is the one it had. Throws `InputError` if it cannot fit. */
  setPattern(pattern: Pattern): void;
  /** Zeroes the residual and its magnitude, and the matrix too if `withTangent`. Otherwise the factor stays usable. */
  clear(withTangent: boolean, symmetric: boolean): void;
  /** It lasts until the pattern is next set. All fields group the same sites in the same way. */
  sweep(form: Form, fields: readonly NodalField[], modes?: ProjectedModes): Sweep;
  /** Adds `matrix[offset + a * n + b] * scales[c]` to the entry that joins component c of blocks a and b. */
  addCoupling(blocks: Int32Array, matrix: Float64Array, offset: number, scales: ArrayLike<number>): void;
  /** The same for a whole symmetric matrix, with a block for each of its rows. */
  addRows(matrix: UpperRows, blocks: Int32Array, scales: readonly number[]): void;
  /** Copies out the residual, and the sum of the absolute values that each patch added to it. */
  readResidual(residual: Float64Array, magnitude: Float64Array): void;
  readDiagonal(diagonal: Float64Array): void;
  /** y = A x, with the matrix as assembled. It first sets the condensed unknowns of x so that their rows are zero. */
  multiply(x: Float64Array, y: Float64Array): void;
  /** In a `nonlinear` step of `auto`, a factor too may stop at the tolerance, and may serve later tangents. */
  beginStep(nonlinear: boolean): void;
  /**
   * Solves A x = b in the rows that are not `fixed`. On entry x holds the values of the fixed unknowns.
   * The factor or preconditioner is kept until the matrix or `fixed` changes. `tolerance` is for Krylov methods.
   */
  solve(b: Float64Array, x: Float64Array, fixed: Uint8Array, tolerance: number): LinearResult;
  /** Begins an eigenproblem with this pattern. The caller disposes of it. */
  pencil(roles: Uint8Array): Pencil;
  dispose(): void;
}
