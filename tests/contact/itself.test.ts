import { describe, expect, it } from 'vitest';
import { merge, off, refusal, solve, type Draft, type Run } from '../mechanics/run.ts';
import { lattice } from './lattice.ts';
import { FLOOR, FLOOR_IN_SPACE, ownContact, slotted } from './stack.ts';

const warningsOf = ({ records }: Run): string => records.flatMap(({ warnings }) => warnings ?? []).join();

describe('contact of a body with itself', () => {
  it.each([
    ['plane-strain', 'small'],
    ['axisymmetric', 'finite'],
    ['3d', 'finite'],
  ])('closes a slot, bears as if it were whole, and lets go: %s, %s strain', async (model, strain) => {
    const floor = model === '3d' ? FLOOR_IN_SPACE : FLOOR;
    const move = (y: number): Draft => ({ move: { where: { y: 2 }, displacement: { y } } });
    const run = await solve(slotted(model, 1e-4), {
      strain,
      stages: [
        { name: 'open', conditions: { floor, ...move(-2e-5) } },
        { name: 'shut', steps: 2, conditions: move(-0.1) },
        { name: 'lift', steps: 2, conditions: move(0.12) },
      ],
      probes: { floor: { field: 'reaction.y', condition: 'floor' } },
    });
    const stress = strain === 'small' ? 5 : (-100 * Math.log(0.95)) / 0.95;
    const [area, slot] = model === 'axisymmetric' ? [4 * Math.PI, 3.75 * Math.PI] : [2, 1.5];
    expect(run.history('force', 'open')[1]).toBe(0);
    expect(off(run.history('floor', 'shut')[2], stress * area)).toBeLessThan(3e-3);
    // The node at the root carries up to half of the first of three facets.
    expect(off(run.history('force', 'shut')[2], stress * slot)).toBeLessThan(1 / 6);
    expect(run.last.force).toBeLessThan(1e-9);
    expect(warningsOf(run)).not.toMatch(/passes through/);
  });

  it('rubs as Coulomb says', async () => {
    const mesh = lattice(['.###..', '......', '######'], (i, j) => [i / 2, [0, 0.5, 0.501, 1][j]]);
    const move = (x: number, y: number): Draft => ({ move: { where: { y: 1 }, displacement: { x, y } } });
    const { last } = await solve(ownContact(mesh, 'plane-strain', 0.2), {
      stages: [
        { name: 'a', conditions: { floor: FLOOR, ...move(0, -0.01) } },
        { name: 'b', steps: 4, conditions: move(0.6, 0) },
      ],
      probes: { drag: { field: 'reaction.x', interaction: 'own' } },
    });
    expect(off(last.drag / last.force, 0.2)).toBeLessThan(0.03);
  });

  it.each(['plane-stress', '3d'])('leaves thin walls and their corners alone as they bend: %s', async (model) => {
    const mesh = lattice(
      ['#....', '#....', '#....', '#####'],
      (i, j) => [i && i - 0.98, j && j - 0.98],
      model === '3d' ? 1 : undefined,
    );
    const stages = [
      {
        name: 'a',
        steps: 3,
        conditions: {
          clamp: { ...(model === '3d' ? FLOOR_IN_SPACE : FLOOR), where: { x: 4.02 } },
          push: { where: { y: 3.02 }, displacement: { x: 1, y: 0 } },
        },
      },
    ];
    const draft = merge(ownContact(mesh, model), {
      stages,
      probes: { force: { interaction: undefined, condition: 'push' } },
    });
    const [own, none] = [await solve(draft), await solve(draft, { interactions: undefined })];
    expect(off(own.last.force, none.last.force)).toBeLessThan(1e-5);
  });

  it('does not let a thin part jump another in one long step', async () => {
    const mesh = lattice(['####', '....', '####'], (i, j) => [i / 4, [0, 0.1, 2, 2.1][j]]);
    const { last } = await solve(ownContact(mesh, 'plane-strain'), {
      strain: 'small',
      materials: { soft: { E: 1 } },
      bodies: {
        pad: {
          method: 'fem',
          material: 'soft',
          element: 'quad4',
          divisions: [4, 1],
          shape: {
            polygon: [
              [0, 2.1],
              [1, 2.1],
              [1, 12],
              [0, 12],
            ],
          },
        },
      },
      stages: [{ name: 'a', conditions: { floor: FLOOR, move: { where: { y: 12 }, displacement: { x: 0, y: -3 } } } }],
    });
    expect(off(last.force, 1.1 / 10.1)).toBeLessThan(0.01);
  });

  it('stops a fold at the strip that it comes down on, where without it a run warns', async () => {
    const bend = (i: number, j: number): [number, number] => {
      const [angle, radius] = [(Math.PI * Math.min(8, Math.max(0, j - 8))) / 8, 0.5 + i / 10];
      return [radius * Math.sin(angle) + Math.min(0, j - 8, 16 - j) / 4, -radius * Math.cos(angle)];
    };
    const draft = merge(ownContact(lattice(new Array<string>(22).fill('##'), bend), 'plane-strain', 0.3), {
      stages: [
        {
          name: 'a',
          steps: 5,
          conditions: {
            floor: { ...FLOOR, where: { y: -0.7 } },
            press: { where: { x: -0.75, y: 0.7 }, displacement: { y: -0.85 } },
          },
        },
      ],
      probes: { tip: { field: 'position.y', at: [-1.5, 0.5] } },
    });
    const run = await solve(draft);
    expect(run.last.tip).toBeCloseTo(-0.5, 2);
    expect(warningsOf(run)).not.toMatch(/passes through/);
    const without = await solve(draft, { interactions: undefined, probes: { force: undefined } });
    expect(warningsOf(without)).toMatch(/passes through.*names it twice/);
  });

  it('goes beside a contact with another body', async () => {
    const { last } = await solve(slotted('plane-strain', 1e-4), {
      strain: 'small',
      bodies: {
        lid: {
          method: 'rigid',
          shape: {
            box: [
              [-1, 2],
              [3, 3],
            ],
          },
        },
      },
      interactions: { top: { contact: ['lid', 'part'] } },
      stages: [{ name: 'a', conditions: { floor: FLOOR, move: { body: 'lid', displacement: { x: 0, y: -0.1 } } } }],
      probes: { lid: { field: 'reaction.y', interaction: 'top' } },
    });
    expect(off(last.lid, 10)).toBeLessThan(3e-3);
  });

  it.each<[Draft, RegExp]>([
    [{ bodies: { part: { method: 'mpm' } } }, /cannot have contact with itself[^]*method: fem/],
    [{ bodies: { part: { convert: { distortion: 0.5 } } } }, /cannot have contact with itself/],
    [{ interactions: { own: { 'press-fit': true } } }, /press-fit.*two different bodies/],
    [{ interactions: { again: { contact: ['part', 'part'] } } }, /already names/],
    [{ probes: { force: { field: 'moment.z' } } }, /has no moment/],
  ])('refuses %j', async (change, words) => {
    const rest = { grid: { cell: 0.5 }, stages: [{ name: 'a', conditions: { floor: FLOOR } }] };
    expect((await refusal(slotted('plane-strain', 0.1), rest, change)).message).toMatch(words);
  });
});
