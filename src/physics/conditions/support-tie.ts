import type { Point } from '../../geometry/types.ts';
import { add, AXES, boundsOf, distance, dot, scale, subtract, unit } from '../../geometry/vector.ts';
import type { Archive } from '../../spaces/archive.ts';
import type { Body } from '../../spaces/body.ts';
import { facetsAt, nodeOf } from '../../spaces/region.ts';
import type { SurfaceSite } from '../../spaces/surface-sites.ts';
import { INITIAL, NORMAL, type Surface } from '../../spaces/surface.ts';
import { rowsWhere } from '../../spaces/table.ts';
import type { Term } from '../../terms/term.ts';
import type { Field } from '../../terms/unknowns.ts';
import { NORMAL_DIRECTION } from './prescribed-motion.ts';
import type { Support } from './support.ts';

/** Motions that differ by less than this share are the same, and so are directions. */
const SAME = 1e-6;

/** A support, where it holds a tie along its axis on one body. */
interface Driver {
  support: Support;
  body: Body;
  direction: number;
  spots: { initial: Point; normal: Point }[];
}

type Cover = (region: Surface, row: number, point: Point) => boolean;

/** The common motion of a tied surface. A support on any part of the surface prescribes it, and takes its reaction. */
export class Tie {
  /** A support whose motion the tie did not follow in the last step. */
  overruled?: Support;
  private readonly covered = new Map<Body, Cover>();
  private readonly drivers: Driver[] = [];
  /** With which it was last driven. */
  private force = 0;
  private speed = 0;

  constructor(
    readonly support: Support,
    readonly axis: number,
    private readonly pick: (body: Body) => Surface | undefined,
  ) {}

  /** Before anything has moved. The supports are in the order of their definitions. */
  findDrivers(supports: readonly Support[]): void {
    for (const region of this.support.regions) {
      const picked = region.body.origin ? undefined : this.pick(region.body);
      if (picked) this.covered.set(region.body, coverOf(region, picked));
    }
    for (const support of supports.filter(({ tie, spec }) => !tie && spec.where?.locus?.kind !== 'wall')) {
      const direction = support.motion.directions.find((each) => each === this.axis || each === NORMAL_DIRECTION);
      if (direction === undefined) continue;
      for (const region of support.regions) {
        const spotsAt = (pointsOf: (row: number) => Point[]): Driver['spots'] =>
          [...Array(region.count).keys()].flatMap((row) => {
            const normal = unit(region.centre(row, NORMAL));
            if (direction === NORMAL_DIRECTION && Math.abs(normal[this.axis]) < 1 - SAME) return [];
            return pointsOf(row).flatMap((initial) => (this.covers(region, row, initial) ? [{ initial, normal }] : []));
          });
        const centres = spotsAt((row) => [region.centre(row, INITIAL)]);
        // A side that only borders on the tie holds its edge, as the nodes of a mesh do.
        const spots = centres.length > 0 ? centres : spotsAt((row) => region.corners(row, INITIAL));
        if (spots.length > 0) this.drivers.push({ support, body: region.body, direction, spots });
      }
      if (this.drivers.at(-1)?.support === support) support.driven.push(this);
    }
  }

  /** Whether a point of a row of another support's region lies on it. */
  covers(region: Surface, row: number, point: Point): boolean {
    return this.covered.get(region.body)?.(region, row, point) ?? false;
  }

  /** The term on its unknown. The `parts` are those that tie surfaces to that. */
  drive(field: Field, parts: readonly { sites: readonly SurfaceSite[] }[]): Term {
    const drivers = this.drivers.filter(({ support, body }) => support.timing.inForce && body.active);
    const driver = drivers.at(-1);
    const [unknown] = field.first;
    if (!driver) {
      // A static stage eases off the force of a support that it removes.
      return {
        couplings: [],
        begin: ({ stage, to }, { external }) => {
          if (stage.regime.ramps) external[unknown] += this.force * (1 - to / stage.duration);
        },
        commit: ({ step }) => {
          if (step.last) this.force = this.speed = 0;
        },
      };
    }
    const { motion, resultant } = driver.support;
    const spots = drivers.flatMap(({ support, spots }) => (support === driver.support ? spots : []));
    const middle = spots.reduce<Point>((sum, { initial }) => add(sum, initial, 1 / spots.length), [0, 0, 0]);
    const nearest = parts
      .flatMap(({ sites }) => sites)
      .reduce((best, site) => (distance(site.initial, middle) < distance(best.initial, middle) ? site : best));
    const shift = subtract(nearest.position, nearest.initial);
    const along = AXES[this.axis];
    return {
      couplings: [],
      begin: (step, start) => {
        const wanted = drivers.map(({ support, direction, spots }) =>
          spots.map(
            (spot) =>
              support.motion.increment(direction, { ...spot, position: add(spot.initial, shift) }, step, this.speed) *
              (direction === NORMAL_DIRECTION ? Math.sign(dot(spot.normal, along)) : 1),
          ),
        );
        const target = wanted[wanted.length - 1].reduce((sum, move, _, all) => sum + move / all.length, 0);
        const differs = (move: number): boolean => Math.abs(move - target) > SAME * Math.abs(move) && move !== 0;
        this.overruled = drivers.find((_, i) => wanted[i].some(differs))?.support;
        start.prescribe(unknown, target);
      },
      commit: ({ step, x, residual }) => {
        const force = residual[unknown];
        resultant.add(scale(along, force), add(middle, shift));
        this.support.resultant.add(scale(along, -force), add(middle, shift));
        resultant.work += ((force + this.force) * x[unknown]) / 2;
        this.force = force;
        this.speed = motion.speedAfter(driver.direction, driver.spots[0], step, this.speed);
      },
      restrain: (visit) => visit(field.blocks[0], add(middle, shift), along),
    };
  }

  archive(archive: Archive): void {
    this.force = archive.number('force', this.force);
    this.speed = archive.number('speed', this.speed);
  }
}

/** `region` is what the tie holds of what it has `picked`. Nodes go by their numbers, since they may coincide. */
function coverOf(region: Surface, picked: Surface): Cover {
  const { tolerance } = region.body;
  const nodes = new Set(rowsWhere(region.count, () => true).flatMap((row) => nodeOf(region, row) ?? []));
  const { min, max } = boundsOf(
    rowsWhere(picked.count, () => true).flatMap((row) => picked.corners(row, INITIAL).flat()),
  );
  return (other, row, point) => {
    const node = nodeOf(other, row);
    if (node !== undefined && nodes.size > 0) return nodes.has(node);
    return (
      point.every((x, i) => x > min[i] - tolerance && x < max[i] + tolerance) && facetsAt(picked, point).length > 0
    );
  };
}
