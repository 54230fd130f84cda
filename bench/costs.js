// Small inputs that are easily made expensive: many parts, many triangles, many steps and a fine cell.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { checked, stillpoint } from './process.js';
import { count, megabytes, ratio, requireEqual, scratch, seconds, table } from './report.js';

function write(name, content) {
  writeFileSync(join(scratch, name), content);
  return name;
}

/** A body of unit density that hangs by one side, so that its reaction is its volume. */
function hanging(dimension, body, { cell, edge = 0, steps = 1 }) {
  const held = { where: { x: [-9, edge] }, displacement: { x: 0, y: 0, ...(dimension === 3 && { z: 0 }) } };
  const problem = {
    format: 1,
    model: dimension === 3 ? '3d' : 'plane-strain',
    strain: 'small',
    grid: cell && { cell },
    materials: { m: { model: 'elastic', E: 1e6, nu: 0, density: 1 } },
    bodies: { b: { material: 'm', ...body } },
    stages: [{ name: 's', steps, conditions: { held, weight: { gravity: { x: -1 } } } }],
    probes: { volume: { field: 'reaction.x', condition: 'held' } },
  };
  return join(scratch, write('costs.json', JSON.stringify(problem)));
}

function run(file, volume) {
  const result = stillpoint(file, 1);
  requireEqual(result.probes.volume, volume, 1e-3, 'the closed form');
  return result;
}

const sites = (n, dimension) =>
  Array.from({ length: n ** dimension }, (_, i) =>
    Array.from({ length: dimension }, (_, axis) => Math.floor(i / n ** axis) % n),
  );

function scattered(n, dimension) {
  let state = 1;
  const shift = () => 0.4 * ((state = (state * 48271) % 2147483647) / 2147483647 - 0.5);
  const rows = sites(n, dimension).map((site) => [...site.map((i) => (i + 0.5 + shift()) / n), n ** -dimension]);
  const points = write('points.csv', [[...'xyz'.slice(0, dimension), 'volume'], ...rows].join('\n'));
  return run(hanging(dimension, { shape: { points } }, { cell: 0.25, edge: 0.1 }), 1);
}

function perforated(n, dimension) {
  const holes = sites(n, 2)
    .map((site) => site.map((i) => 2 * i + 1))
    .map((center) =>
      dimension === 2
        ? { circle: { center, radius: 0.4 } }
        : { cylinder: { from: [...center, 0], to: [...center, 1], radius: 0.4 } },
    );
  const box = [
    [0, 0, 0],
    [2 * n, 2 * n, 1],
  ].map((corner) => corner.slice(0, dimension));
  return run(
    hanging(dimension, { shape: { difference: [{ box }, ...holes] } }, { cell: n / 5 }),
    n * n * (4 - 0.16 * Math.PI),
  );
}

function ball(bands, radius, centre) {
  const point = (i, j) => {
    const [down, turn] = [(Math.PI * i) / bands, (2 * Math.PI * (j % bands)) / bands];
    const ring = i % bands && Math.sin(down);
    return [ring * Math.cos(turn), ring * Math.sin(turn), Math.cos(down)].map((x, axis) => centre[axis] + radius * x);
  };
  return sites(bands, 2).flatMap(([i, j]) => [
    ...(i < bands - 1 ? [[point(i, j), point(i + 1, j), point(i + 1, j + 1)]] : []),
    ...(i > 0 ? [[point(i, j), point(i + 1, j + 1), point(i, j + 1)]] : []),
  ]);
}

function shells(bands, cavities) {
  const small = sites(12, 3)
    .slice(0, cavities)
    .flatMap((site) =>
      ball(
        4,
        0.025,
        site.map((i) => i / 12 - 0.45),
      ),
    );
  const triangles = [...ball(bands, 1, [0, 0, 0]), ...small.map((corners) => corners.toReversed())];
  const bytes = Buffer.alloc(84 + 50 * triangles.length);
  bytes.writeUInt32LE(triangles.length, 80);
  let volume = 0;
  triangles.forEach(([a, b, c], i) => {
    [...a, ...b, ...c].forEach((x, j) => bytes.writeFloatLE(x, 96 + 50 * i + 4 * j));
    for (const j of [0, 1, 2])
      volume += (a[j] * (b[(j + 1) % 3] * c[(j + 2) % 3] - b[(j + 2) % 3] * c[(j + 1) % 3])) / 6;
  });
  return run(hanging(3, { points: 2, shape: { stl: write('ball.stl', bytes) } }, { cell: 0.7, edge: -0.5 }), volume);
}

const square = {
  box: [
    [0, 0],
    [1, 1],
  ],
};

function inputs() {
  const row = table('Large inputs, whole process on one thread', ['Input', 'Processor time', 'Memory']);
  const show = (name, { cpu, bytes }) => row(name, seconds(cpu), megabytes(bytes));
  show('`check` of a square with 9 million points', checked(hanging(2, { shape: square }, { cell: 0.001 })));
  show('13,924 scattered points in 2D', scattered(118, 2));
  show('13,824 scattered points in 3D', scattered(24, 3));
  show('An STL ball with 1,500 cavities', shells(8, 1500));
  show('An STL ball of 199,080 triangles', shells(316, 0));

  const growth = table('Nine times the holes', ['Plate', 'Holes', 'Times the processor time', 'Memory']);
  for (const [dimension, n] of [
    [2, 10],
    [3, 5],
  ]) {
    const [few, many] = [n, 3 * n].map((across) => perforated(across, dimension));
    growth(
      `${dimension}D`,
      `${n * n} to ${9 * n * n}`,
      ratio(many.cpu, few.cpu),
      `${megabytes(few.bytes)} to ${megabytes(many.bytes)}`,
    );
  }
}

function outputs() {
  const row = table('Output of four elements', ['Steps', 'For each step', 'Ratio', 'Memory']);
  let first;
  for (const steps of [2000, 20000]) {
    const body = { method: 'fem', element: 'quad4', divisions: [2, 2], shape: square };
    const result = run(hanging(2, body, { steps }), 1);
    const each = result.seconds.output / steps;
    row(count(steps), `${(1000 * each).toPrecision(2)} ms`, ratio(each, (first ??= each)), megabytes(result.bytes));
  }
}

export function costs() {
  inputs();
  outputs();
}
