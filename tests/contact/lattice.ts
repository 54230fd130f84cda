type Map = (x: number, y: number) => [number, number];

/** A Gmsh file of unit squares, marked `#` in rows from the top down, and then mapped. `depth` makes them one layer of bricks. */
export function lattice(rows: string[], map: Map, depth?: number): string {
  const nodes: string[] = [];
  const nodeAt = (i: number, j: number, z: number): number => {
    const text = [...map(i, j).map((x) => Number(x.toFixed(12))), z].join(' ');
    return nodes.indexOf(text) + 1 || nodes.push(text);
  };
  const elements = rows.toReversed().flatMap((row, j) =>
    [...row].flatMap((mark, i) => {
      if (mark !== '#') return [];
      const layer = (z: number): number[] => [0, 1, 2, 3].map((k) => nodeAt(i + (((k + 1) >> 1) & 1), j + (k >> 1), z));
      return (depth ? [5, 2, 1, 1, ...layer(0), ...layer(depth)] : [3, 2, 1, 1, ...layer(0)]).join(' ');
    }),
  );
  const section = (name: string, lines: string[]): string =>
    [`$${name}`, lines.length, ...lines.map((line, i) => `${i + 1} ${line}`), `$End${name}\n`].join('\n');
  return `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n${section('Nodes', nodes)}${section('Elements', elements)}`;
}

/** A quarter of a ring. */
export function ring(inner: number, outer: number, across: number, around: number, depth?: number): string {
  const map: Map = (i, j) => {
    const [radius, angle] = [inner + ((outer - inner) * i) / across, (Math.PI * j) / 2 / around];
    return [radius * Math.cos(angle), radius * Math.sin(angle)];
  };
  return lattice(new Array<string>(around).fill('#'.repeat(across)), map, depth);
}
