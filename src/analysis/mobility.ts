import { InputError } from '../errors.ts';
import type { Point } from '../geometry/types.ts';
import { add, cross, norm, pointAt, scale, subtract, unit } from '../geometry/vector.ts';
import type { StageSpec } from '../problem/types.ts';
import type { Body } from '../spaces/body.ts';
import type { Frame } from '../spaces/frame.ts';
import type { Restrain, Term } from '../terms/term.ts';
import type { Equations } from './equations.ts';

/** A restraint that adds less than this to those before it adds nothing. Facets of a round surface come near it. */
const DEPENDENT = 1e-5;

/** Material that is coupled, and the rigid motions that its supports rule out. */
interface Piece {
  body: Body;
  centre: Point;
  size: number;
  /** Orthonormal. Each is a translation and a rotation times `size`. */
  held: number[][];
}

/** Throws if some material can move as a rigid body. Fragments that break away later are Newton's to find. */
export function checkHeld(equations: Equations, frame: Frame, stage: StageSpec): void {
  const { terms } = equations;
  const uncontacted = terms.filter((term) => !term.leans);
  // Each body must be held if those that it touches are, and so must all of them together.
  checkPieces(equations, uncontacted, frame, stage);
  if (uncontacted.length < terms.length) checkPieces(equations, terms, frame, stage);
}

function checkPieces(
  { spaces, unknowns, terms }: Equations,
  joining: readonly Term[],
  frame: Frame,
  stage: StageSpec,
): void {
  const rootOf = connect(unknowns.sizes.length, joining);
  const pieces = new Map<number, Piece>();
  for (const body of [...spaces.values()].flat()) {
    const { blocks } = unknowns.displacement(body.space);
    const { nodes, nodeStart, count } = body.patches;
    for (let patch = 0; patch < count; patch++) {
      const node = nodes[nodeStart[patch]];
      const root = rootOf(blocks[node]);
      if (!pieces.has(root))
        pieces.set(root, {
          body,
          centre: pointAt(body.space.nodes, 3 * node),
          size: norm(subtract(body.solid.max, body.solid.min)),
          held: [],
        });
    }
  }
  const modes = frame.dimension === 3 ? [0, 1, 2, 3, 4, 5] : frame.axisymmetric ? [1] : [0, 1, 5];
  const restrain: Restrain = (block, position, direction, partner) => {
    const piece = pieces.get(rootOf(block));
    if (!piece || piece.held.length === modes.length) return;
    const arm = scale(subtract(position, partner ?? piece.centre), 1 / piece.size);
    const row = [...scale(direction, partner ? 0 : 1), ...cross(arm, direction)].map((value, mode) =>
      modes.includes(mode) ? value : 0,
    );
    const fresh = remainder(row, piece.held);
    if (Math.hypot(...fresh) > DEPENDENT) piece.held.push(fresh.map((value) => value / Math.hypot(...fresh)));
  };
  for (const term of terms) {
    term.restrain?.(restrain);
    term.leans?.((block, position, direction, other) => {
      if (other !== undefined && rootOf(other) === rootOf(block)) return;
      restrain(block, position, direction);
      if (other !== undefined) restrain(other, position, direction);
    });
  }
  for (const piece of pieces.values()) {
    if (piece.held.length === modes.length) continue;
    const isPart = [...pieces.values()].filter(({ body }) => body === piece.body).length > 1;
    throw new InputError(
      `${isPart ? 'part of ' : ''}"${piece.body.spec.name}" is free to ${freedomOf(piece, modes, frame.dimension)} in the stage "${stage.name}"`,
      'Hold it with a `displacement` condition, join it to a body that is held or let it touch one, or use a dynamic stage.',
      stage.place,
    );
  }
}

function freedomOf({ held, centre, size }: Piece, modes: number[], dimension: number): string {
  const show = (vector: Point, scale: number): string =>
    `(${vector
      .slice(0, dimension)
      .map((x) => Number((Math.round((1e4 * x) / scale) * 1e-4 * scale).toPrecision(4)))
      .join(', ')})`;
  const free = modes.map((mode) =>
    remainder(
      [0, 1, 2, 3, 4, 5].map((other) => Number(other === mode)),
      held,
    ),
  );
  const axes = modes.filter((mode, i) => mode < 3 && free[i][mode] > 1 - 1e-6);
  if (axes.length > 0) return `move along ${axes.map((axis) => 'xyz'[axis]).join(' and ')}`;
  const motion = free.reduce((largest, other) => (Math.hypot(...other) > Math.hypot(...largest) ? other : largest));
  const [shift, turn] = [pointAt(motion, 0), pointAt(motion, 3)];
  if (norm(turn) < 1e-3 * norm(shift)) return `move along ${show(unit(shift), 1)}`;
  const pivot = show(add(centre, cross(turn, shift), size / norm(turn) ** 2), 10 ** Math.ceil(Math.log10(size)));
  return dimension === 2 ? `turn about ${pivot}` : `turn about the line along ${show(unit(turn), 1)} through ${pivot}`;
}

function remainder(row: number[], basis: number[][]): number[] {
  return basis.reduce((left, other) => {
    const overlap = left.reduce((sum, value, i) => sum + value * other[i], 0);
    return left.map((value, i) => value - overlap * other[i]);
  }, row);
}

/** For each block, one that stands for all that it is coupled to. */
function connect(blocks: number, terms: readonly Term[]): (block: number) => number {
  const parents = Int32Array.from({ length: blocks }, (_, block) => block);
  const rootOf = (block: number): number => {
    while (parents[block] !== block) block = parents[block] = parents[parents[block]];
    return block;
  };
  for (const operands of terms.flatMap(({ couplings }) => couplings)) {
    for (let patch = 0; patch < operands[0].patches.count; patch++) {
      let last = -1;
      for (const { field, patches } of operands) {
        for (let at = patches.nodeStart[patch]; at < patches.nodeStart[patch + 1]; at++) {
          const root = rootOf(field.blocks[patches.nodes[at]]);
          last = last < 0 ? root : (parents[root] = last);
        }
      }
    }
  }
  return rootOf;
}
