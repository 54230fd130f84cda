export type ElementName = 'tri3' | 'tri6' | 'quad4' | 'quad8' | 'quad9' | 'tet4' | 'tet10' | 'hex8' | 'hex20';
export type CellName = ElementName | 'point' | 'line2' | 'line3';

/** Nodes are indices into the mesh's nodes, in VTK's order. */
export interface MeshCell {
  type: CellName;
  nodes: number[];
  /** Its number and line in the file, for messages. */
  label: string;
  line?: number;
}

export interface MeshGroup {
  cells: number[];
  nodes: number[];
  /** Where groups of several kinds share this name, the name of each alone. */
  kinds?: string[];
}

export interface MeshFile {
  file: string;
  /** Three coordinates per node. */
  nodes: Float64Array;
  cells: MeshCell[];
  groups: Map<string, MeshGroup>;
  /** What the file held that is not used, to be told to the user. */
  notes: string[];
  warnings?: string[];
  /** Why a group is missing, by its name in capitals. The empty name stands for any. */
  lost?: Map<string, string>;
  /** How far the few digits of the file may have moved a node. */
  rounding?: number;
}

/** Nine coordinates per triangle. */
export type Triangles = Float64Array;

export interface PointList {
  /** Three coordinates per point. */
  positions: Float64Array;
  volumes?: Float64Array;
  notes: string[];
  warnings?: string[];
}
