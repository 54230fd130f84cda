import { faceNodes, type MeshFace } from '../../geometry/mesh/boundary.ts';
import type { Body } from '../../spaces/body.ts';
import type { MeshSpace } from '../../spaces/mesh/mesh-space.ts';

export interface BodyElement {
  body: Body;
  element: number;
}

/** Which elements meet at the nodes of a space. */
export class Adjacency {
  readonly space: MeshSpace;
  private readonly atNodes: BodyElement[][];

  constructor(space: MeshSpace, bodies: readonly Body[]) {
    this.space = space;
    this.atNodes = Array.from(space.ids, () => []);
    for (const body of bodies) {
      space.meshOf(body).mesh.types.forEach((_, element) => {
        const member = { body, element };
        for (const node of this.nodesOf(member)) this.atNodes[node].push(member);
      });
    }
  }

  /** The elements of the same body that share a node with one. */
  around(member: BodyElement): number[] {
    const all = this.nodesOf(member).flatMap((node) => this.atNodes[node]);
    return [...new Set(all.filter(({ body }) => body === member.body).map(({ element }) => element))];
  }

  /** The faces of other elements that lie on those of one. */
  facing(member: BodyElement): (BodyElement & MeshFace)[] {
    return this.cornersOfFaces(member).flatMap((corners) =>
      this.atNodes[corners[0]].flatMap((other) => {
        if (other.body === member.body && other.element === member.element) return [];
        if (!corners.every((node) => this.atNodes[node].includes(other))) return [];
        const face = this.cornersOfFaces(other).findIndex((own) => own.every((node) => corners.includes(node)));
        return face < 0 ? [] : [{ ...other, face }];
      }),
    );
  }

  private nodesOf({ body, element }: BodyElement): number[] {
    const { mesh, numbers } = this.space.meshOf(body);
    return Array.from(
      mesh.connectivity.subarray(mesh.start[element], mesh.start[element + 1]),
      (node) => numbers[node],
    );
  }

  private cornersOfFaces({ body, element }: BodyElement): number[][] {
    const { mesh, numbers } = this.space.meshOf(body);
    return mesh.types[element].faces.map((_, face) =>
      faceNodes(mesh, { element, face }, 'corners').map((node) => numbers[node]),
    );
  }
}
