import type { Point } from '../../geometry/types.ts';
import { add, distance, pointAt, scale, subtract } from '../../geometry/vector.ts';
import { sumOf } from '../../math/arrays.ts';
import type { Condition, Setting } from '../../model/condition.ts';
import type { Body } from '../../spaces/body.ts';
import { constantPatches, groupSites, type Patches } from '../../spaces/patches.ts';
import { DISPLACEMENT, INITIAL, type Surface } from '../../spaces/surface.ts';
import type { Operand, Term } from '../../terms/term.ts';
import { DeadLoad } from '../conditions/dead-load.ts';
import { BarInertia, barMass, NODE_RATES, type TrussNodes } from './bar-inertia.ts';
import { Bar, singleSites, type Span } from './bar.ts';
import type { Hold } from './embedding.ts';
import { Pin } from './pin.ts';
import type { TrussEnd } from './truss-ends.ts';

const ONE_NODE = constantPatches(groupSites(1, Number), Number);

/** The stiffness, weight and inertia of a truss, on the nodes of the bodies that hold it and on its supported ends. */
export function trussTerms(
  truss: Body,
  state: TrussNodes,
  holds: readonly Hold[],
  ends: readonly TrussEnd[],
  gravities: readonly Condition[],
  { unknowns, stage }: Setting,
  wasMoving: boolean,
): Term[] {
  // Where its own velocity is out of date, it takes that of the bodies.
  const joins = !truss.spec.initial.velocity && (stage.activate.length > 0 || !wasMoving);
  const shapes = new Map<Surface, Patches>();
  const pinned = ends.filter(({ hold }) => holds.includes(hold));
  const fields = new Map(
    pinned.map(({ hold }) => [hold.markers, unknowns.addFree({ size: truss.space.frame.dimension })]),
  );
  const operandOf = (some: readonly Hold[], sign: number): Operand => {
    const [{ markers }] = some;
    const { body } = markers;
    const own = fields.get(markers);
    if (own) return { field: own, patches: singleSites(ONE_NODE, [0], sign) };
    const patches = shapes.get(markers) ?? body.space.chartShapes(body, markers.anchors());
    shapes.set(markers, patches);
    const rows = some.map(({ row }) => row);
    return { field: unknowns.displacement(body.space), patches: singleSites(patches, rows, sign) };
  };
  const hosts = [...new Set(holds.map(({ markers }) => markers))];
  const terms = hosts.flatMap((markers) => {
    const bars = hosts.flatMap((next) => {
      const pairs = holds.slice(1).map((last, i) => [holds[i], last]);
      const own = pairs.filter(([first, last]) => first.markers === markers && last.markers === next);
      if (own.length === 0) return [];
      const operands = [-1, 1].map((sign, end) =>
        operandOf(
          own.map((pair) => pair[end]),
          sign,
        ),
      );
      const spans = own.map(([first, last]) => spanOf(first, last, state));
      return new Bar(truss, spans, operands);
    });
    const held = holds.filter((hold) => hold.markers === markers);
    const nodes = held.map(({ node }) => node);
    const host = operandOf(held, 1);
    const weights = gravities.map(
      (gravity) =>
        new DeadLoad(gravity, host.field, {
          body: markers.body,
          patches: host.patches,
          spot: (site) => ({ initial: markers.corner(held[site].row, 0, INITIAL) }),
          position: (site) => positionOf(held[site]),
          force: (site, component) => scale([component(0), component(1), component(2)], state.mass[nodes[site]]),
        }),
    );
    if (stage.regime.linearised?.mass) return [...bars, ...weights, barMass(state, nodes, host)];
    return [...bars, ...weights, ...(stage.regime.inertia ? [new BarInertia(state, nodes, host, joins)] : [])];
  });
  const pins = pinned.map((end) => {
    const { hold } = end;
    const next = holds[hold.node === 0 ? 1 : holds.length - 2];
    const { shear, initialVolume } = truss.sites;
    const site = Math.min(hold.node, next.node);
    const length = distance(
      ...([hold, next].map(({ markers, row }) => markers.corner(row, 0, INITIAL)) as [Point, Point]),
    );
    const volume = sumOf(initialVolume.subarray(site, Math.max(hold.node, next.node)));
    const bar = { stiffness: (3 * shear[site] * volume) / length ** 2, mass: state.mass[hold.node] };
    // Where the other end is all that there is to follow, the first stays put.
    const leader = fields.has(next.markers) && hold.node === 0 ? [] : [operandOf([next], 1)];
    return new Pin(hold.markers, end.restraints(), bar, [operandOf([hold], 1), ...leader]);
  });
  return [...terms, ...pins];
}

function spanOf(first: Hold, last: Hold, state: TrussNodes): Span {
  return {
    from: first.node,
    to: last.node,
    chord: subtract(positionOf(last), positionOf(first)),
    rate: (index) => {
      const values = state[NODE_RATES[index]];
      return subtract(pointAt(values, 3 * last.node), pointAt(values, 3 * first.node));
    },
  };
}

function positionOf({ markers, row }: Hold): Point {
  const travel = Number(markers.body.space.frame.finite);
  return add(markers.corner(row, 0, INITIAL), markers.corner(row, 0, DISPLACEMENT), travel);
}
