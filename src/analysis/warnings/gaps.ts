import { describePoint, distance, dot, subtract } from '../../geometry/vector.ts';
import { largestMagnitude } from '../../math/arrays.ts';
import { touchesItself } from '../../model/bodies.ts';
import { supportsInForce } from '../../physics/conditions/support.ts';
import type { Body } from '../../spaces/body.ts';
import { bodyBeyond } from '../../spaces/region.ts';
import { INITIAL, NORMAL } from '../../spaces/surface.ts';
import { cellAcross, facesOf, holderOf, someFacesOf, type Face } from './faces.ts';
import { opensAnew } from './layers.ts';
import type { Scene } from './scene.ts';

type Side = 'before' | 'now';

/** The product of the normals across a slot. The tip of a blunter notch is narrow on any grid, and does little harm. */
const PARALLEL = -0.95;

/** How far one face lies in front of another. */
const gapOf = (a: Face, b: Face, side: Side): number => dot(subtract(b[side].centre, a[side].centre), a[side].normal);

/** The faces that began with some of the marks in front of them. A convex body has none, which spares the search. */
function inSight(bodies: readonly Body[], marks: readonly Face[]): Face[] {
  return bodies.flatMap((body) =>
    facesOf(body, (facet) => {
      const normal = body.surface.corner(facet, 0, NORMAL);
      const level = dot(normal, body.surface.corner(facet, 0, INITIAL)) + body.tolerance + 2 * body.solid.facets.sag;
      return marks.some(({ before }) => dot(normal, before.centre) > level);
    }),
  );
}

/** Names a place where free faces look at each other and pass a test, if `least` cells' worth of them do. */
function facing(
  { model, bodies }: Scene,
  faces: readonly Face[],
  side: Side,
  least: number,
  test: (a: Face, b: Face, cell: number) => boolean,
): string | undefined {
  const { dimension } = model.frame;
  const cells = faces.map(cellAcross);
  const width = cells.reduce((most, cell) => Math.max(most, cell), 0) * (faces[0]?.body.space.degree + 0.5);
  const strides = [1, 2 ** 16, 2 ** 32].slice(0, dimension);
  const binOf = (face: Face): number =>
    strides.reduce((sum, by, i) => sum + by * Math.floor(face[side].centre[i] / width), 0);
  const offsets = strides.reduce((some, by) => some.flatMap((offset) => [offset - by, offset, offset + by]), [0]);
  const bins = new Map<number, Face[]>();
  for (const face of faces) bins.set(binOf(face), []);
  for (const face of faces) bins.get(binOf(face))?.push(face);
  const supports = supportsInForce(model);
  const isFree = (face: Face): boolean =>
    !holderOf(face, supports) &&
    !bodyBeyond(
      face.body.surface,
      face.facet,
      bodies.filter((other) => other !== face.body),
    );
  let extent = 0;
  for (const [i, a] of faces.entries()) {
    const meets = (b: Face): boolean =>
      dot(a[side].normal, b[side].normal) < -0.5 &&
      distance(a[side].centre, b[side].centre) ** 2 - gapOf(a, b, side) ** 2 < cells[i] ** 2 / 2 &&
      test(a, b, cells[i]);
    const bin = binOf(a);
    if (!offsets.some((offset) => bins.get(bin + offset)?.some(meets)) || !isFree(a)) continue;
    extent += a[side].extent / cells[i] ** (dimension - 1);
    if (extent > least) return `"${a.body.spec.name}" near ${describePoint(a[side].centre, dimension, 3)}`;
  }
}

export function bridgedGaps(scene: Scene): string[] {
  if (!opensAnew(scene) && scene.stage.activate.length + scene.stage.deactivate.length === 0) return [];
  return [...scene.model.activeSpaces()].flatMap(([{ degree }, bodies]) => {
    const isNarrow = (a: Face, b: Face, cell: number): boolean =>
      dot(a.before.normal, b.before.normal) < PARALLEL &&
      gapOf(a, b, 'before') > a.body.tolerance &&
      gapOf(a, b, 'before') < 0.99 * degree * cell;
    const place =
      !bodies[0].mesh &&
      facing(
        scene,
        inSight(bodies, bodies.flatMap(someFacesOf)),
        'before',
        2 ** scene.model.frame.dimension - 0.5,
        isNarrow,
      );
    if (!place) return [];
    return (
      `the gap in the surface of ${place} is too narrow for the grid, which carries load straight across it: ` +
      `refine the grid until the gap is ${degree} cells wide, or use elements`
    );
  });
}

export function selfContact(scene: Scene): string[] {
  if (scene.stage.regime.inPlace) return [];
  return [...scene.model.activeSpaces()].flatMap(([{ degree, fixed }, all]) => {
    // Sand and fluids do become one where they meet.
    const bodies = all.filter(({ substance, isFluid }) => fixed || !(substance.law.granular || isFluid));
    if (bodies.every((body) => largestMagnitude(body.sites.displacement) < 0.02 * body.typical().size)) return [];
    // Unless the surface has folded, only faces that looked at each other from the start can meet.
    const marks = bodies.flatMap(someFacesOf);
    const folds = marks.some(({ before, now }) => dot(before.normal, now.normal) < 0.8);
    const faces = folds ? bodies.flatMap((body) => facesOf(body)) : inSight(bodies, marks);
    const place = facing(scene, faces, 'now', 0.9, (a, b, cell) => {
      if (a.body === b.body && touchesItself(scene.model.problem, a.body.spec)) return false;
      const [gap, first, apart] = [
        gapOf(a, b, 'now'),
        gapOf(a, b, 'before'),
        distance(a.before.centre, b.before.centre),
      ];
      if (!fixed) return gap > 0 && gap < 0.75 * degree * cell && apart > 0.99 * degree * cell;
      // The two sides of a thin part also lie behind each other, but they always did.
      const wereApart = first > a.body.tolerance || apart ** 2 - first ** 2 > 9 * cell ** 2;
      return gap < -0.05 * cell && gap > -degree * cell && wereApart;
    });
    if (!place) return [];
    return (
      `the surface of ${place} ${fixed ? 'passes through' : 'welds to'} the one that it meets, since no contact ` +
      'parts them: give a body of elements a `contact` that names it twice, or make the two sides separate bodies ' +
      'with a `contact` between them'
    );
  });
}
