import { encloses, facetCount, isCurved } from './facets.ts';
import { curvedFacets } from './mesh/boundary.ts';
import { solidMeshFromFile } from './mesh/from-file.ts';
import { FacetTree } from './nearest.ts';
import { checkShape, emptyShape } from './shapes/check.ts';
import { circleSurface } from './shapes/circle.ts';
import { cylinderSurface, prismSurface } from './shapes/extrude.ts';
import { outlineSurface, polygonSurface } from './shapes/outline.ts';
import { combineRegions } from './shapes/plane-boolean.ts';
import { pointBounds, pointSeeds, pointSurface } from './shapes/point-list.ts';
import { combineSolids, type Recipe } from './shapes/space-boolean.ts';
import { sphereSurface } from './shapes/sphere.ts';
import { stlRecipe } from './shapes/stl.ts';
import { pack, type Spacing, type Surface, unpack } from './shapes/surface.ts';
import type { Dimension, Facets, Point, Shape, Solid } from './types.ts';
import { add, type Bounds, boundsOf, perAxis, subtract, unit } from './vector.ts';

export { facetVolume } from './facets.ts';

/** The length of a curve's facets, in cells. */
const FACET_SIZE = { 2: 1 / 8, 3: 0.7 };

/** The closed faceted surface of a shape. `cellAt` gives the size of the grid's cells near a point. */
export async function buildSolid(shape: Shape, dimension: Dimension, cellAt: (point: Point) => number): Promise<Solid> {
  checkShape(shape, dimension);
  if (shape.kind === 'points') {
    const seeds = pointSeeds(shape, dimension);
    return { ...solidOf(pack(pointSurface(seeds, dimension), dimension)), seeds };
  }
  if (shape.kind === 'mesh') return solidOf(meshFacets(shape, dimension));
  const spacing: Spacing = (point) => FACET_SIZE[dimension] * cellAt(point);
  const surface = dimension === 2 ? region(shape, spacing) : await combineSolids(recipe(shape, spacing));
  return solidOf(pack(surface, dimension));
}

/** The solid inside a closed surface. */
export function solidOf(facets: Facets): Solid {
  let tree: FacetTree | undefined;
  let sagging: FacetTree | undefined;
  return {
    facets,
    ...boundsOf(facets.corners),
    contains(point, tolerance) {
      tree ??= new FacetTree(facets);
      if (tree.nearest(point, tolerance) || encloses(facets, tree, point)) return true;
      if (facets.sag === 0) return false;
      sagging ??= new FacetTree(saggingPart(facets));
      return sagging.nearest(point, tolerance + facets.sag) !== undefined;
    },
  };
}

/** The facets that the true surface may lie outside of: the curved ones, or all where none is known to be. */
function saggingPart(facets: Facets): Pick<Facets, 'dimension' | 'corners'> {
  const stride = 3 * facets.dimension;
  const curved = Array.from({ length: facetCount(facets) }, (_, facet) => isCurved(facets, facet));
  const corners = facets.corners.filter((_, i) => curved[Math.floor(i / stride)]);
  return corners.length > 0 ? { dimension: facets.dimension, corners } : facets;
}

function meshFacets(shape: Extract<Shape, { kind: 'mesh' }>, dimension: Dimension): Facets {
  return curvedFacets(solidMeshFromFile(shape.mesh, dimension, shape.group, shape.place));
}

function region(shape: Shape, spacing: Spacing): Surface {
  switch (shape.kind) {
    case 'box': {
      const [[left, bottom], [right, top]] = [shape.min, shape.max];
      return polygonSurface(
        [
          [left, bottom, 0],
          [right, bottom, 0],
          [right, top, 0],
          [left, top, 0],
        ],
        shape.place,
      );
    }
    case 'polygon':
      return polygonSurface(shape.corners, shape.place);
    case 'circle':
      return circleSurface(shape.center, shape.radius, spacing);
    case 'outline':
      return outlineSurface(shape.pieces, spacing, shape.place);
    case 'mesh':
      return unpack(meshFacets(shape, 2));
    case 'union':
    case 'intersection':
    case 'difference': {
      const result = combineRegions(
        shape.kind,
        shape.parts.map((part) => region(part, spacing)),
      );
      if (result.faces.length === 0) throw emptyShape(shape);
      return result;
    }
    default:
      throw new Error(`A ${shape.kind} has no plane region.`);
  }
}

function recipe(shape: Shape, spacing: Spacing): Recipe {
  const { place } = shape;
  const leaf = (surface: Surface): Recipe => ({ kind: 'surface', surface, place });
  switch (shape.kind) {
    case 'box':
      return leaf(prismSurface((across) => region(shape, across), [shape.min[2], shape.max[2]], spacing));
    case 'prism':
      return leaf(prismSurface((across) => region(shape.section, across), shape.z, spacing));
    case 'cylinder':
      return leaf(cylinderSurface(shape.from, shape.to, shape.radius, spacing));
    case 'sphere':
      return leaf(sphereSurface(shape.center, shape.radius, spacing));
    case 'mesh':
      return leaf(unpack(meshFacets(shape, 3)));
    case 'stl':
      return stlRecipe(shape.triangles, shape.file, place, spacing);
    case 'union':
    case 'intersection':
    case 'difference':
      return { kind: shape.kind, parts: shape.parts.map((part) => recipe(part, spacing)), place };
    default:
      throw new Error(`A ${shape.kind} has no surface in space.`);
  }
}

/** A box that holds the shape, found without the grid. For an intersection or a difference it may be too large. */
export function shapeBounds(shape: Shape, dimension: Dimension): Bounds {
  checkShape(shape, dimension);
  const widened = ({ min, max }: Bounds, margin: (axis: number) => number): Bounds => {
    const margins = perAxis((axis) => (axis < dimension ? margin(axis) : 0));
    return { min: subtract(min, margins), max: add(max, margins) };
  };
  switch (shape.kind) {
    case 'box':
      return { min: shape.min, max: shape.max };
    case 'circle':
    case 'sphere':
      return widened(boundsOf(shape.center), () => shape.radius);
    case 'cylinder': {
      const along = unit(subtract(shape.to, shape.from));
      return widened(boundsOf([...shape.from, ...shape.to]), (axis) => shape.radius * Math.sqrt(1 - along[axis] ** 2));
    }
    case 'prism': {
      const { min, max } = shapeBounds(shape.section, 2);
      return { min: [min[0], min[1], Math.min(...shape.z)], max: [max[0], max[1], Math.max(...shape.z)] };
    }
    case 'stl':
      return boundsOf(shape.triangles);
    case 'mesh':
      return boundsOf(meshFacets(shape, dimension).corners);
    case 'points':
      return pointBounds(pointSeeds(shape, dimension), dimension);
    case 'difference':
      return shapeBounds(shape.parts[0], dimension);
    case 'union':
      return boundsOf(shape.parts.flatMap((part) => Object.values(shapeBounds(part, dimension)).flat()));
    case 'intersection': {
      const parts = shape.parts.map((part) => shapeBounds(part, dimension));
      const min = perAxis((axis) => Math.max(...parts.map((part) => part.min[axis])));
      const max = perAxis((axis) => Math.min(...parts.map((part) => part.max[axis])));
      if (min.some((low, axis) => axis < dimension && low >= max[axis])) throw emptyShape(shape);
      return { min, max };
    }
    default: {
      // Arcs have corners at their extremes; a spline may bulge between two.
      const { corners, sag } = pack(
        region(shape, () => Infinity),
        2,
      );
      const bulges = shape.kind === 'outline' && shape.pieces.some((piece) => piece.kind === 'spline');
      return widened(boundsOf(corners), () => (bulges ? sag : 0));
    }
  }
}
