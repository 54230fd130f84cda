import { InputError } from '../../errors.ts';
import type { Point, Solid } from '../../geometry/types.ts';
import type { Backend } from '../../linear/backend.ts';
import type { Packed } from '../../linear/module.ts';
import type { SparseSystem } from '../../linear/types.ts';
import type { GridSpec } from '../../problem/types.ts';
import type { Archive } from '../archive.ts';
import type { Body } from '../body.ts';
import type { Frame } from '../frame.ts';
import { NodalMemory } from '../nodal-memory.ts';
import type { Patches } from '../patches.ts';
import { constantProjection, nodalProjection, patchProjection, Projection, withLinearPatches } from '../projection.ts';
import { createSites, type Sites } from '../sites.ts';
import type { Anchors, Ghost, Space } from '../space.ts';
import type { Background } from './background.ts';
import { BASES } from './bases.ts';
import { correctGradients, type CorrectionSettings } from './correction.ts';
import { Cover } from './cover.ts';
import type { Domain } from './domains.ts';
import { ghostOf } from './ghost.ts';

/** A cell with less than this share of material above it is at the surface. Level ground often fills just a half. */
const COVERED = 0.51;

/** The nodes of a background that the points of some bodies reach. */
export class GridSpace implements Space {
  readonly degree: number;
  readonly convected: boolean;
  readonly fixed: boolean;
  readonly surfaceDegree: number;
  readonly memory = new NodalMemory();
  readonly domain?: Domain;
  nodes: Float64Array = new Float64Array(0);
  ids: Float64Array = new Float64Array(0);
  private covers = new Map<Body, Cover>();
  private lastGhost?: { covers: Cover[]; ghost: Ghost };
  /** The patches of the covered bodies, with gradients on the grid. */
  private inChart: Patches[] = [];
  /** The sites that the covers were made for, and where their nodes lie on the grid. */
  private covered: Sites[] = [];
  private gridNodes: Float64Array = new Float64Array(0);

  constructor(
    readonly frame: Frame,
    readonly backend: Backend,
    readonly spec: GridSpec,
    readonly background: Background,
    private readonly scalarSystem: (owner?: object) => SparseSystem,
  ) {
    this.degree = background.degree;
    this.domain = background.simplices ? undefined : BASES[spec.basis].domain;
    this.convected = frame.finite && !spec.reset;
    this.fixed = !frame.finite || !spec.reset;
    this.surfaceDegree = frame.dimension === 2 ? 2 * this.degree + 1 : 4;
  }

  get initialNodes(): Float64Array | undefined {
    return this.convected ? this.gridNodes : undefined;
  }

  seed(solid: Solid, points: number | undefined): Sites {
    const { dimension } = this.frame;
    const fitWeights = this.spec.correction && this.fixed && !this.domain;
    const { centroids, volumes, edges } = solid.seeds
      ? { ...solid.seeds, edges: undefined }
      : this.background.seed(solid, points, fitWeights);
    const sites = createSites(volumes.length);
    sites.host.fill(-1);
    sites.initial = solid.seeds ? centroids.slice() : centroids;
    sites.initialEdges = edges ?? sites.initialEdges;
    for (let site = 0; site < sites.count; site++) {
      sites.initialVolume[site] = volumes[site] * this.frame.breadth(centroids[3 * site]);
      for (let axis = 0; axis < 3 && !edges; axis++)
        sites.initialEdges[9 * site + 4 * axis] = axis < dimension ? volumes[site] ** (1 / dimension) : 1;
    }
    // Where points never move on the grid, these stay as they began and need no memory of their own.
    [sites.chart, sites.edges] = [sites.initial, sites.initialEdges].map((first) =>
      this.fixed ? first : first.slice(),
    );
    this.domain?.prepare?.(sites, dimension);
    return sites;
  }

  lay(bodies: readonly Body[], afresh: boolean): void {
    const unchanged =
      !afresh &&
      this.fixed &&
      bodies.length === this.covered.length &&
      bodies.every(({ sites }, i) => sites === this.covered[i]);
    if (!unchanged) this.cover(bodies);
    this.nodes = this.gridNodes;
    bodies.forEach((body, i) => (body.patches = this.inChart[i]));
    if (!this.convected) return;
    const total = this.memory.recall(
      'total',
      { ids: this.ids, nodes: this.gridNodes },
      bodies.map(({ patches }) => patches),
    );
    if (total) this.nodes = this.gridNodes.map((x, i) => x + total[i]);
    for (const body of bodies) body.patches = body.patches.with({ coordinates: this.nodes });
  }

  /** Beyond the occupied cells, those of the nearest one go on. */
  chartShapes(body: Body, { chart }: Anchors): Patches {
    const { background } = this;
    return background.shapesAt(this, background.locate(this, chart, this.coverOf(body).occupied), this.ids);
  }

  cellEdges(_body: Body, _host: number, chart: Point): Float64Array {
    const cell = this.background.cellAt(...chart);
    return this.background.edges(Number.isNaN(cell) ? (this.background.around(chart)[0] ?? 0) : cell);
  }

  /** Whether a body at least half filled the cell at this point, when it was last laid. */
  isInside(body: Body, point: Point): boolean {
    const cell = this.background.cellAt(...point);
    const volume = this.coverOf(body).contents.get(cell)?.volume;
    return volume !== undefined && volume >= this.background.volume(cell) / 2;
  }

  split(polygon: number[], stride: number): number[][] {
    return this.background.split(polygon, stride);
  }

  get lattice(): Packed[] | undefined {
    return this.background.packed;
  }

  projection(body: Body, dilatant = body.substance.law.dilatant): Projection {
    const { background } = this;
    const { granular } = body.substance.law;
    if (body.spec.projection !== undefined || background.degree < 2)
      return this.projectionOn(body, body.spec.projection === 'spline');
    const positionOf = (site: number): Point => body.position(site);
    // One change of volume for a whole cell would force its points to dilate alike, which locks worse than no cure.
    if (dilatant && this.frame.dimension === 3)
      return patchProjection(body.patches, body.volumes(), positionOf, () => true);
    // A fluid has no shear to carry the weight that a constant pressure leaves over in a cell.
    const projection = this.projectionOn(body, dilatant || body.isFluid);
    // Nor has sand at its surface, where the pressure must fall to zero within the cell.
    if (!granular || background.simplices || !body.sites.mass.some((mass) => mass > 0)) return projection;
    const isTop = Array.from(this.coverOf(body).located.keys, (cell) => this.isUncovered(cell));
    return withLinearPatches(projection, body.volumes(), positionOf, (patch) => isTop[patch]);
  }

  private isUncovered(cell: number): boolean {
    const above = this.background.neighbours(cell)[2 * this.frame.dimension - 1];
    let volume = 0;
    for (const { contents } of this.covers.values()) volume += contents.get(above)?.volume ?? 0;
    return volume < COVERED * this.background.volume(above);
  }

  /** On the B-spline of the next lower degree, or else on cells. */
  private projectionOn(body: Body, spline: boolean): Projection {
    const { background } = this;
    const { located } = this.coverOf(body);
    const { patches } = body;
    if (!spline) {
      const { groupOf } = background;
      if (!groupOf) return nodalProjection(patches, body.volumes());
      const modes = new Map<number, number>();
      const modeOf = (key: number): number => modes.get(key) ?? modes.set(key, modes.size).size - 1;
      return constantProjection(
        patches,
        body.volumes(),
        background.simplices ? (patch) => modeOf(groupOf(located.keys[patch])) : undefined,
      );
    }
    const lower = background.degree > 1 && background.lower?.();
    if (!lower) {
      const remedy = 'Use `projection: cell`, or one of the bases bspline2, bspline3 and bspline4.';
      throw new InputError(
        '`projection: spline` needs a basis of degree 2 or more',
        remedy,
        body.spec.placeOf('projection'),
      );
    }
    return new Projection(lower.shapesAt(this, located, lower.nodesIn(this, located.keys)[0]), body.volumes());
  }

  ghost(bodies: readonly Body[]): Ghost {
    const covers = bodies.map((body) => this.coverOf(body));
    const known =
      this.lastGhost?.covers.length === covers.length && this.lastGhost.covers.every((cover, i) => cover === covers[i]);
    if (!known || !this.lastGhost) this.lastGhost = { covers, ghost: ghostOf(this, this.background, covers) };
    return this.lastGhost.ghost;
  }

  move(increment: Float64Array): void {
    if (this.convected)
      this.memory.store(
        'total',
        this,
        this.nodes.map((x, i) => x - this.gridNodes[i] + increment[i]),
      );
  }

  archive(archive: Archive): void {
    this.memory.archive(archive.within('memory'));
  }

  private coverOf(body: Body): Cover {
    const cover = this.covers.get(body);
    if (!cover) throw new Error(`${body.spec.name} has not been laid on the grid`);
    return cover;
  }

  private cover(bodies: readonly Body[]): void {
    const { background, frame } = this;
    const volumes = bodies.map((body) => (this.fixed ? body.sites.initialVolume : body.footprints()));
    const covers = bodies.map((body, i) => new Cover(body, background, this.domain, volumes[i]));
    this.covers = new Map(bodies.map((body, i) => [body, covers[i]]));
    this.covered = bodies.map(({ sites }) => sites);
    // In the order of the background, a pattern and its ordering hold for as long as the same cells are occupied.
    const cells = new Float64Array(covers.flatMap(({ occupied }) => Array.from(occupied)));
    [this.ids, this.gridNodes] = background.nodesIn(this, cells);
    this.inChart = bodies.map((body, i) => {
      const { keys, siteStart, sites } = covers[i].located;
      const { size } = body.sites;
      const perBox = background.simplices ? 4 * frame.dimension - 6 : 1;
      for (let patch = 0, width = 0; patch < keys.length; patch++) {
        if (patch === 0 || !background.uniform)
          width = (background.volume(keys[patch]) * perBox) ** (1 / frame.dimension);
        for (let k = siteStart[patch]; k < siteStart[patch + 1]; k++) size[sites[k]] = width;
      }
      const [patches, settings] = [covers[i].shapes(), this.correctionOf(body)];
      // A system of its own keeps its ordering from step to step.
      const system = this.scalarSystem(this.fixed ? undefined : body);
      return settings ? correctGradients(body, patches, volumes[i], this.gridNodes, system, settings) : patches;
    });
  }

  private correctionOf(body: Body): CorrectionSettings | undefined {
    const { background, frame, domain } = this;
    const asSeeded = this.fixed || !body.moved;
    // A simplex has nothing to correct with.
    if (!this.spec.correction || background.simplices) return undefined;
    // Renewed in each step, it is the slope of no energy. Under pressure, only a shear modulus keeps that from growing.
    if (!asSeeded && body.isFluid) return undefined;
    if (!asSeeded) return { degree: 1, damping: 1e-5, sparesSlivers: true };
    // Seeds integrate linear functions exactly, so then the defect has no part in the polynomials that must be kept.
    if (frame.axisymmetric || body.solid.seeds) return { degree: 1, damping: 1e-6 };
    return { degree: background.uniform && !domain && this.degree > 1 ? 2 : 1, damping: 1e-12 };
  }
}
