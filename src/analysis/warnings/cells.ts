import { pointAt } from '../../geometry/vector.ts';
import type { Body } from '../../spaces/body.ts';
import type { Background } from '../../spaces/grid/background.ts';
import { GridSpace } from '../../spaces/grid/grid-space.ts';
import { shareOf, someFacesOf, strainOf } from './faces.ts';
import { meanOver, ofEachBody, type Scene } from './scene.ts';

/** The share of a body's points that lie in cells which pass a test, given how full each cell is. */
function shareInCells(
  body: Body,
  { bodies }: Scene,
  test: (cell: number, fill: Map<number, number>, background: Background) => boolean,
): number {
  const { space } = body;
  if (!(space instanceof GridSpace) || space.background.simplices) return 0;
  const { background, frame } = space;
  const cellOf = ({ sites }: Body, site: number): number => background.cellAt(...pointAt(sites.chart, 3 * site));
  const fill = new Map<number, number>();
  for (const other of bodies.filter((other) => other.space === space)) {
    const footprints = other.footprints();
    for (let site = 0; site < other.sites.count; site++) {
      const [cell, breadth] = [cellOf(other, site), frame.breadth(other.sites.chart[3 * site])];
      fill.set(cell, (fill.get(cell) ?? 0) + footprints[site] / breadth / background.volume(cell));
    }
  }
  return meanOver(body, (site) => test(cellOf(body, site), fill, background));
}

/** A lone cell has more splines across it than two points can hold. That does no harm while nothing bends. */
export const fewPoints = ofEachBody((body, scene) => {
  const { points = Infinity, name } = body.spec;
  if (points > 2 || body.space.degree < 2 || body.origin) return false;
  const lone = shareInCells(body, scene, (cell, fill, background) =>
    background.neighbours(cell).some((_, face, all) => !fill.has(all[face]) && !fill.has(all[face ^ 1])),
  );
  const bends = (): boolean =>
    shareOf(someFacesOf(body), (face) => strainOf(face).turn > 0.1 * strainOf(face).stretch + 1e-9) > 0.5;
  return (
    lone > 0.25 &&
    (scene.failed || bends()) &&
    `"${name}" is one cell thick and has too few points across it, so it bends too easily and may not solve: ` +
      'give it `points: 3`, or refine the grid'
  );
});

export const cutClay = ofEachBody(
  (body, scene) =>
    scene.stage.regime.inPlace &&
    !body.space.fixed &&
    body.substance.spec.model === 'cam-clay' &&
    shareInCells(body, scene, (cell, fill) => (fill.get(cell) ?? 0) < 0.9) > 0.4 &&
    `the grid is coarse and cuts the soft clay of "${body.spec.name}", which makes its factor at collapse too low at ` +
      'finite strain: refine the grid, or use elements or `strain: small`',
);
