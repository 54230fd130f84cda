import type { SparseSystem } from '../linear/types.ts';
import type { Patches } from '../spaces/patches.ts';
import type { Space } from '../spaces/space.ts';

/** One quantity on some nodes of a space. */
export class Field {
  /** Per node: its block and its first unknown, or -1 where the field does not reach. */
  readonly blocks: Int32Array;
  readonly first: Int32Array;

  constructor(
    readonly system: SparseSystem,
    /** Unknowns per node. */
    readonly size: number,
    nodeCount: number,
  ) {
    this.blocks = new Int32Array(nodeCount).fill(-1);
    this.first = new Int32Array(nodeCount).fill(-1);
  }

  /** Its part of a vector of unknowns, as `width` numbers per node. */
  read(vector: Float64Array, width = this.size, elsewhere = 0): Float64Array {
    const { first, size } = this;
    const nodal = new Float64Array(width * first.length);
    for (let node = 0; node < first.length; node++) {
      if (first[node] < 0) nodal.fill(elsewhere, width * node, width * (node + 1));
      else for (let i = 0; i < Math.min(size, width); i++) nodal[width * node + i] = vector[first[node] + i];
    }
    return nodal;
  }

  /** Adds nodal values to its part of a vector of unknowns. */
  add(nodal: Float64Array, vector: Float64Array, scale = 1): void {
    const { first, size } = this;
    const width = nodal.length / first.length;
    for (let node = 0; node < first.length; node++) {
      if (first[node] >= 0)
        for (let i = 0; i < Math.min(size, width); i++) vector[first[node] + i] += scale * nodal[width * node + i];
    }
  }
}

export interface FieldKind {
  size: number;
  /** What turns the residual of each of a node's equations into a force. Omitted where it is one. */
  toForce?: readonly number[];
  /** How many of those equations, from the first, are the slope of an energy that has a minimum, as forces are. */
  working?: number;
}

/** Numbers the unknowns of one step, field after field. */
export class Unknowns {
  count = 0;
  /** Per block, as a sparse pattern wants them. */
  readonly sizes: number[] = [];
  readonly coordinates: number[] = [];
  readonly isDisplacement: number[] = [];
  /** The runs of unknowns that each field holds. */
  readonly runs: { from: number; to: number; kind: FieldKind }[] = [];
  /** How many of the unknowns are condensed, once it is closed. */
  condensed = 0;
  private readonly waiting: { field: Field; kind: FieldKind }[] = [];
  private readonly named = new Map<Space, Map<string, Field>>();

  constructor(readonly system: SparseSystem) {}

  /** A field on the nodes that some bodies use. `name` lets other terms find it. */
  addField(space: Space, name: string, bodies: readonly { patches: Patches }[], kind: FieldKind): Field {
    const field = new Field(this.system, kind.size, space.ids.length);
    const used = new Uint8Array(space.ids.length);
    for (const { nodes } of bodies.map(({ patches }) => patches))
      for (let i = 0; i < nodes.length; i++) used[nodes[i]] = 1;
    const from = this.count;
    // The solver keeps its ordering while the pattern holds, so a resumed run must see the coordinates that made it.
    const coordinates = space.initialNodes ?? space.nodes;
    used.forEach((isUsed, node) => {
      if (isUsed) this.addBlock(field, node, coordinates.subarray(3 * node, 3 * node + 3), name === DISPLACEMENT);
    });
    this.runs.push({ from, to: this.count, kind });
    this.named.set(space, (this.named.get(space) ?? new Map<string, Field>()).set(name, field));
    return field;
  }

  /** A field of one node that has no place, such as the motion of a tied surface. */
  addFree(kind: FieldKind): Field {
    const field = new Field(this.system, kind.size, 1);
    this.runs.push({ from: this.count, to: this.count + kind.size, kind });
    this.addBlock(field, 0, [NaN, NaN, NaN], false);
    return field;
  }

  /** A field of so many nodes that the linear solver takes out of the matrix. `close` numbers it, after all others. */
  addCondensed(nodes: number, kind: FieldKind): Field {
    return this.waiting[this.waiting.push({ field: new Field(this.system, kind.size, nodes), kind }) - 1].field;
  }

  close(): void {
    for (const { field, kind } of this.waiting.splice(0)) {
      const [from, count] = [this.count, kind.size * field.first.length];
      field.first.forEach((_, node) => (field.first[node] = from + kind.size * node));
      this.runs.push({ from, to: (this.count += count), kind });
      this.condensed += count;
    }
  }

  find(space: Space, name: string): Field | undefined {
    return this.named.get(space)?.get(name);
  }

  has(name: string): boolean {
    return [...this.named.values()].some((fields) => fields.has(name));
  }

  /** The step's displacement on a space that holds an active body. */
  displacement(space: Space): Field {
    const field = this.find(space, DISPLACEMENT);
    if (!field) throw new Error('a space has no displacement');
    return field;
  }

  private addBlock(field: Field, node: number, position: ArrayLike<number>, isDisplacement: boolean): void {
    field.blocks[node] = this.sizes.push(field.size) - 1;
    field.first[node] = this.count;
    this.count += field.size;
    this.coordinates.push(position[0], position[1], position[2]);
    this.isDisplacement.push(Number(isDisplacement));
  }
}

export const DISPLACEMENT = 'displacement';
/** The name under which each space remembers its last displacement. */
export const INCREMENT = 'increment';
