import type { Point } from '../../geometry/types.ts';
import { add, distance, dot, pointAt, subtract } from '../../geometry/vector.ts';
import { constantPatches, groupSites, interpolate } from '../../spaces/patches.ts';
import type { Operand, Start, Step } from '../../terms/term.ts';
import type { Unknowns } from '../../terms/unknowns.ts';
import { ContactTerm, type ContactInterface } from './contact-term.ts';
import { gapOf, matchRigid, type Match } from './opponent.ts';
import { Pairs } from './pairs.ts';
import { faceRidges } from './ridge-match.ts';
import type { Obstruction, RigidDrive } from './rigid-drive.ts';
import { Skin } from './skin.ts';

/** A surface whose normal has less than this along a motion does not stop it. */
const GRAZING = 0.01;

/** Contact of a skin with a rigid body. Any pairs fit the matrix, so they are made where the step is expected to end. */
export class AgainstRigid extends ContactTerm implements Obstruction {
  readonly stiffness: number;
  private readonly drive: RigidDrive;
  /** At all the sites. */
  private readonly whole: Operand;

  constructor(ledger: ContactInterface, skin: Skin, drive: RigidDrive, unknowns: Unknowns) {
    super(ledger, skin, unknowns);
    const { sites, body } = skin;
    this.drive = drive;
    this.whole = { field: unknowns.displacement(body.space), patches: skin.shapesAt(sites) };
    // An edge of the rigid body may bear on a cell that holds no site, so it is coupled to every node.
    const nodes = [...new Set(body.patches.nodes)];
    const singly = groupSites(nodes.length, Number);
    this.couplings = [
      [
        { field: this.whole.field, patches: constantPatches(singly, (i) => nodes[i]) },
        { field: drive.field, patches: constantPatches(singly, () => 0) },
      ],
    ];
    this.unsymmetric = ledger.friction > 0;
    this.stiffness = sites.reduce((most, { area, size }) => Math.max(most, area / size), 0) * this.modulusOf(body);
    this.settle(() => {
      const still = new Float64Array(3 * sites.length);
      const { pose } = drive.body;
      return faceRidges(matchRigid(drive.body, pose, sites, still, ledger.overlap), drive.body, pose, {
        skin,
        moves: still,
        moved: () => skin,
      });
    });
    drive.obstructions.push(this);
  }

  override begin(step: Step, start: Start): void {
    const { drive, skin } = this;
    const shift = drive.shiftIn(start.x);
    const pairs = this.allMatchesAt(start.x).map((match) => {
      const position = subtract(match.position, shift);
      const drift = subtract(position, drive.body.pose.position(drive.turned.initialPosition(position)));
      return this.pairOf({ ...match, position }, 1, drift);
    });
    const own = { field: this.whole.field, patches: skin.shapesAt(pairs.map(({ match }) => match.site)) };
    const other = {
      field: drive.field,
      patches: constantPatches(
        groupSites(pairs.length, () => 0),
        () => 0,
      ),
    };
    this.groups = [new Pairs(pairs, this.law, own, other, false)];
    super.begin(step, start);
  }

  clearance(x: Float64Array, direction: Point): number {
    return this.allMatchesAt(x).reduce((least, match) => {
      const rate = dot(match.normal, direction);
      return rate > GRAZING
        ? Math.min(
            least,
            (gapOf(match) + this.state.recess(match.site) - this.ledger.faceting(this.skin, match)) / rate,
          )
        : least;
    }, Infinity);
  }

  protected travel(x: Float64Array): (index: number) => number {
    const { body, turned } = this.drive;
    const pose = turned.shifted(this.drive.shiftIn(x));
    const moves = this.movesIn(x);
    return (index) => {
      const { position } = this.skin.sites[index];
      const after = add(position, pointAt(moves, 3 * index));
      return distance(pose.initialPosition(after), body.pose.initialPosition(position));
    };
  }

  protected gapsAfter(x: Float64Array): [number, number][] {
    const moves = this.movesIn(x);
    return this.matchesAt(x).map((match) => [
      match.index,
      gapOf(match) + dot(match.normal, pointAt(moves, 3 * match.index)),
    ]);
  }

  protected override push(force: Point, position: Point): void {
    this.drive.contact.add(force, position);
  }

  private matchesAt(x: Float64Array): Match[] {
    const { drive } = this;
    return matchRigid(
      drive.body,
      drive.turned.shifted(drive.shiftIn(x)),
      this.skin.sites,
      this.movesIn(x),
      this.ledger.overlap,
    );
  }

  private allMatchesAt(x: Float64Array): Match[] {
    const { drive, skin } = this;
    const pose = drive.turned.shifted(drive.shiftIn(x));
    const moved = (): Skin => new Skin(skin.body, this.whole.field.read(x, 3));
    return faceRidges(this.matchesAt(x), drive.body, pose, { skin, moves: this.movesIn(x), moved });
  }

  private movesIn(x: Float64Array): Float64Array {
    return interpolate(this.whole.patches, this.whole.field.read(x, 3), 3);
  }
}
