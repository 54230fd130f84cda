import type { CellName } from './types.ts';

const PLANE = '(?:CPS|CPEG?|CG?AX|DC2D|DCAX|M3D|SFM3D|R3D|STRI|S)';

/** Letters after the node count choose a formulation, which the problem file does here. */
const TYPES: [pattern: string, name: CellName][] = [
  [`${PLANE}3`, 'tri3'],
  [`${PLANE}65?`, 'tri6'],
  [`${PLANE}4`, 'quad4'],
  [`${PLANE}8`, 'quad8'],
  [`${PLANE}9`, 'quad9'],
  ['D?C3D4', 'tet4'],
  ['D?C3D10', 'tet10'],
  ['D?C3D8', 'hex8'],
  ['D?C3D20', 'hex20'],
  ['T[23]D2|B[23][13]|PIPE[23]1|FRAME[23]D|[SM]AX1|R2D2|RB[23]D2|RAX2', 'line2'],
  ['T[23]D3|B[23]2|PIPE[23]2|[SM]AX2', 'line3'],
];

/** Masses, springs, dashpots, couplings and the like: they stand at or between nodes, and fill no space. */
export const DISCRETE = /^(MASS|ROTARYI|HEATCAP|SPRING|DASHPOT|DCOUP|CONN[23]D|JOINT|D?GAP|ITS)/;

export function cellName(type: string): CellName | undefined {
  return TYPES.find(([pattern]) => new RegExp(`^(?:${pattern})(?:[A-Z]+5?)?$`, 'i').test(type))?.[1];
}

/** The nodes of the sides S1, S2 and so on, corners first, counted from 1. A linear element has only the corners. */
const TRIANGLE = ['1 2 4', '2 3 5', '3 1 6'];
const QUADRILATERAL = ['1 2 5', '2 3 6', '3 4 7', '4 1 8'];
const TETRAHEDRON = ['1 2 3 5 6 7', '1 4 2 8 9 5', '2 4 3 9 10 6', '3 4 1 10 8 7'];
const BRICK = [
  '1 2 3 4 9 10 11 12',
  '5 8 7 6 16 15 14 13',
  '1 5 6 2 17 13 18 9',
  '2 6 7 3 18 14 19 10',
  '3 7 8 4 19 15 20 11',
  '4 8 5 1 20 16 17 12',
];

export const SIDES: Partial<Record<CellName, { type: CellName; nodes: string[] }>> = {
  tri3: { type: 'line2', nodes: TRIANGLE },
  tri6: { type: 'line3', nodes: TRIANGLE },
  quad4: { type: 'line2', nodes: QUADRILATERAL },
  quad8: { type: 'line3', nodes: QUADRILATERAL },
  quad9: { type: 'line3', nodes: QUADRILATERAL },
  tet4: { type: 'tri3', nodes: TETRAHEDRON },
  tet10: { type: 'tri6', nodes: TETRAHEDRON },
  hex8: { type: 'quad4', nodes: BRICK },
  hex20: { type: 'quad8', nodes: BRICK },
};
