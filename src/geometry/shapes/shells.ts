import type { Point } from '../types.ts';
import { cross, describePoint, dot, subtract, unit } from '../vector.ts';

/** Triangles that leave an edge within this angle lie on one another. */
const FLUSH = 1e-3;

/**
 * The connected closed shells, each with all its triangles turned the same way. Solids that touch share edges, and are
 * told apart by their order in the file or, where their triangles are mixed, by the way that these face.
 */
export function findShells(faces: number[][], vertices: Point[], refuse: (fault: string) => never): number[][][] {
  // Side i of a face has the number 3 face + i.
  const faceOf = (side: number): number => Math.floor(side / 3);
  const corner = (side: number, ahead = 0): number => faces[faceOf(side)][(side + ahead) % 3];
  const rises = (side: number): boolean => corner(side) < corner(side, 1);
  const show = (side: number): string =>
    `the edge from ${describePoint(vertices[corner(side)], 3)} to ${describePoint(vertices[corner(side, 1)], 3)}`;

  /** The first side that faces this one, on turning about their edge into the material. */
  const across = (side: number, sharing: number[]): number => {
    const from = vertices[corner(side)];
    const edge = unit(subtract(vertices[corner(side, 1)], from));
    const wing = (of: number): Point => cross(edge, subtract(vertices[corner(of, 2)], from));
    const turn = (to: number): number =>
      (Math.atan2(dot(edge, cross(wing(to), wing(side))), dot(wing(to), wing(side))) + 2 * Math.PI - FLUSH) %
      (2 * Math.PI);
    return sharing.filter((other) => rises(other) !== rises(side)).sort((a, b) => turn(a) - turn(b))[0] ?? side;
  };

  const mates = new Int32Array(3 * faces.length).fill(-1);
  const crowded: number[][] = [];
  const around = new Map<number, number[]>();
  for (let side = 0, open = 0; side < mates.length; side++) {
    const [a, b] = [corner(side), corner(side, 1)];
    const key = Math.min(a, b) * vertices.length + Math.max(a, b);
    const sharing = around.get(key)?.concat(side) ?? [side];
    around.set(key, sharing);
    open += sharing.length % 2 === 1 ? 1 : -1;
    if (open > 0 && side < mates.length - 1) continue;
    // The triangles so far are closed, so the rest belong to other solids.
    for (const sides of around.values()) {
      if (sides.length === 1) refuse(`is open: ${show(sides[0])} belongs to one triangle only`);
      if (sides.length > 2) crowded.push(sides);
      else [mates[sides[1]], mates[sides[0]]] = sides;
    }
    around.clear();
  }
  if (mates.every((mate, side) => mate < 0 || rises(mate) !== rises(side))) {
    for (const sides of crowded) {
      const facing = sides.map((side) => across(side, sides));
      if (facing.every((mate, i) => mate !== sides[i] && facing[sides.indexOf(mate)] === sides[i]))
        sides.forEach((side, i) => (mates[side] = facing[i]));
    }
  }

  const shellOf = new Int32Array(faces.length).fill(-1);
  const flipped = new Uint8Array(faces.length);
  const sense = (side: number): number => (Number(rises(side)) === flipped[faceOf(side)] ? -1 : 1);
  const unclear = (sides: number[]): never =>
    refuse(`has no clear inside: ${sides.length} triangles meet at ${show(sides[0])}`);
  const shells: number[][][] = [];
  for (let start = 0; start < faces.length; start++) {
    if (shellOf[start] >= 0) continue;
    shellOf[start] = shells.length;
    const shell = [start];
    for (const face of shell) {
      for (const i of flipped[face] ? [1, 0, 2] : [0, 1, 2]) {
        const [side, mate] = [3 * face + i, mates[3 * face + i]];
        if (mate < 0) continue;
        if (shellOf[faceOf(mate)] < 0) {
          flipped[faceOf(mate)] = Number(sense(mate) === sense(side));
          shellOf[faceOf(mate)] = shells.length;
          shell.push(faceOf(mate));
        } else if (sense(mate) === sense(side)) unclear([side, mate]);
      }
    }
    shells.push(shell.map((face) => (flipped[face] ? faces[face].toReversed() : faces[face])));
  }
  for (const sides of crowded) {
    const balance = (shell: number): number =>
      sides.reduce((sum, side) => sum + (shellOf[faceOf(side)] === shell ? sense(side) : 0), 0);
    if (sides.some((side) => balance(shellOf[faceOf(side)]) !== 0)) unclear(sides);
  }
  return shells;
}
