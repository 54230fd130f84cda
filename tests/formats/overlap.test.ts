import { describe, expect, it } from 'vitest';
import type { ElementName } from '../../src/formats/types.ts';
import { ELEMENTS } from '../../src/geometry/mesh/elements.ts';
import { solidMeshFromFile } from '../../src/geometry/mesh/from-file.ts';
import { findOverlap } from '../../src/geometry/mesh/overlap.ts';
import { structuredMesh } from '../../src/geometry/mesh/structured.ts';
import type { Point } from '../../src/geometry/types.ts';
import { asFile, NAMES, place } from '../geometry/mesh-helpers.ts';
import { refusal } from '../mechanics/run.ts';

type Part = [divisions: number[], move: (point: Point) => Point];

/** Whether unit boxes, each divided and moved, overlap deeply. They are turned off the axes, far from the origin. */
function overlaps(name: ElementName, turn: number, ...parts: Part[]): boolean {
  const { dimension } = ELEMENTS[name];
  const [c, s] = [Math.cos(turn), Math.sin(turn)];
  const turned = ([x, y, z]: Point): Point => [1000 + c * x - s * y, s * x + c * y, z];
  const [first, second] = parts.map(([divisions, move]) => {
    const box = { kind: 'box', min: [0, 0, 0], max: [1, 1, dimension - 2], place } as const;
    const mesh = structuredMesh(box, dimension, name, divisions.slice(0, dimension), undefined, place);
    return asFile(mesh, (point) => turned(move(point)));
  });
  const moved = second.cells.map((cell) => ({ ...cell, nodes: cell.nodes.map((n) => n + first.nodes.length / 3) }));
  const file = { ...first, nodes: Float64Array.of(...first.nodes, ...second.nodes), cells: [...first.cells, ...moved] };
  return findOverlap(solidMeshFromFile(file, dimension, undefined, place), 1e-6)?.deep ?? false;
}

const cube = (n: number, dx = 0, dy = 0): Part => [[n, n, n], ([x, y, z]) => [x + dx, y + dy, z]];
const arch = (n: number, radius: number): Part => [
  [1, n, 1],
  ([x, y, z]) => [(radius + x) * Math.cos(3 * y), (radius + x) * Math.sin(3 * y), z],
];

describe.each(NAMES)('elements of type %s', (name) => {
  it.each([0, 0.4])('overlap when they repeat, reach in, cross or lie within, turned by %d', (turn) => {
    const pairs: Part[][] = [
      [cube(2), cube(2)],
      [cube(1), cube(2)],
      [cube(2), cube(2, 0.5)],
      [cube(2), cube(2, 0.75)],
      [cube(1), cube(1, 0.99)],
      [cube(1), cube(1, 0.95, 0.95)],
      [cube(3), [[1, 1, 1], ([x, y, z]) => [0.4 + x / 50, 0.4 + y / 50, z / 50]]],
      [
        [[1, 1, 1], ([x, y, z]) => [20 * x - 2, y, z]],
        [[1, 1, 1], ([x, y, z]) => [x, 20 * y - 2, z]],
      ],
      [arch(6, 2), arch(7, 2.5)],
    ];
    expect(pairs.map((pair) => overlaps(name, turn, ...pair))).toEqual(pairs.map(() => true));
  });

  it('do not when they touch, along a line or a curve', () => {
    const pairs = [
      [cube(2), cube(3, 1, 0.2)],
      [cube(1), cube(1, 1, 1)],
      [arch(9, 2), arch(4, 3)],
      [arch(5, 2), arch(12, 3)],
    ];
    expect(pairs.map((pair) => overlaps(name, 0.4, ...pair))).toEqual(pairs.map(() => false));
  });
});

it.each(['fem', 'mpm'])('instances that overlap are refused as a body of %s', async (method) => {
  const deck = `*Part, name=P\n*Node\n1,0,0\n2,1,0\n3,1,1\n4,0,1\n*Element, type=CPE4\n1,1,2,3,4\n*End Part\n*Assembly
    *Instance, name=A, part=P\n*End Instance\n*Instance, name=B, part=P\n0.995\n*End Instance\n*End Assembly`;
  const { reason } = await refusal({
    model: 'plane-strain',
    files: { deck },
    ...(method === 'mpm' && { grid: { cell: 0.5 } }),
    materials: { m: { model: 'elastic', E: 1, nu: 0 } },
    bodies: { b: { method, material: 'm', shape: { mesh: 'deck' } } },
    stages: [{ name: 's', conditions: { held: { where: { y: 0 }, displacement: { x: 0, y: 0 } } } }],
  });
  expect(reason).toContain('of "b" overlap');
});
