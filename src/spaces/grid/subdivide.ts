/** A simplex as the barycentric coordinates of its corners. */
type Simplex = number[][];

/** Cuts a triangle or tetrahedron into `count` simplices of equal volume. */
export function subdivideSimplex(corners: number, count: number): Simplex[] {
  const whole = Array.from({ length: corners }, (_, i) => Array.from({ length: corners }, (_, j) => Number(i === j)));
  return subdivide(whole, count);
}

function subdivide(simplex: Simplex, count: number): Simplex[] {
  if (count === 1) return [simplex];
  if (count === simplex.length) {
    const centre = simplex.map((_, i) => simplex.reduce((sum, corner) => sum + corner[i], 0) / simplex.length);
    return simplex.map((_, i) => simplex.with(i, centre));
  }
  const edges = simplex.flatMap((from, a) =>
    simplex.slice(0, a).map((to, b) => ({ a, b, length: Math.hypot(...from.map((x, i) => x - to[i])) })),
  );
  const { a, b } = edges.reduce((longest, edge) => (edge.length > longest.length ? edge : longest));
  const near = count >> 1;
  const cut = simplex[a].map((x, i) => x + (near / count) * (simplex[b][i] - x));
  return [...subdivide(simplex.with(b, cut), near), ...subdivide(simplex.with(a, cut), count - near)];
}
