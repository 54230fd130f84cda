/** The eigenvalues and eigenvectors of a symmetric 3 × 3 tensor. One is reused for many tensors. */
export class Spectrum {
  /** In no particular order. */
  readonly values = new Float64Array(3);
  /** Row a is the unit eigenvector of `values[a]`. */
  readonly vectors = new Float64Array(9);
  /** If so, the vectors are (c, s, 0), (−s, c, 0) and (0, 0, 1). */
  plane = true;

  /** Finds one eigenvector, then rotates the other two about it, which stays accurate at repeated eigenvalues. */
  decompose(a: Float64Array): void {
    const { values, vectors: n } = this;
    this.plane = a[2] === 0 && a[5] === 0;
    let first = a[0];
    let second = a[4];
    let coupling = a[1];
    // prettier-ignore
    let ux = 1, uy = 0, uz = 0, vx = 0, vy = 1, vz = 0;
    if (this.plane) {
      n[6] = n[7] = 0;
      n[8] = 1;
      values[2] = a[8];
    } else {
      this.findIsolatedVector(a);
      // prettier-ignore
      const x = n[6], y = n[7], z = n[8];
      // An orthonormal basis about a unit vector, after Duff et al. (2017).
      const sign = z < 0 ? -1 : 1;
      const scale = -1 / (sign + z);
      vx = x * y * scale;
      vy = sign + y * y * scale;
      vz = -y;
      ux = 1 + sign * x * x * scale;
      uy = sign * vx;
      uz = -sign * x;
      const px = a[0] * ux + a[1] * uy + a[2] * uz;
      const py = a[1] * ux + a[4] * uy + a[5] * uz;
      const pz = a[2] * ux + a[5] * uy + a[8] * uz;
      first = px * ux + py * uy + pz * uz;
      coupling = px * vx + py * vy + pz * vz;
      values[2] = x * (a[0] * x + 2 * (a[1] * y + a[2] * z)) + y * (a[4] * y + 2 * a[5] * z) + a[8] * z * z;
      second = a[0] + a[4] + a[8] - first - values[2];
    }
    const half = 0.5 * (first - second);
    const radius = Math.sqrt(half * half + coupling * coupling);
    const tangent = radius > 0 ? coupling / (half < 0 ? half - radius : half + radius) : 0;
    const cosine = 1 / Math.sqrt(1 + tangent * tangent);
    const sine = tangent * cosine;
    values[0] = first + tangent * coupling;
    values[1] = second - tangent * coupling;
    n[0] = cosine * ux + sine * vx;
    n[1] = cosine * uy + sine * vy;
    n[2] = cosine * uz + sine * vz;
    n[3] = cosine * vx - sine * ux;
    n[4] = cosine * vy - sine * uy;
    n[5] = cosine * vz - sine * uz;
  }

  /** Writes as the third vector that of the eigenvalue which lies farthest from the other two. */
  private findIsolatedVector(a: Float64Array): void {
    const scale =
      1 / (Math.abs(a[0] - a[4]) + Math.abs(a[4] - a[8]) + Math.abs(a[1]) + Math.abs(a[2]) + Math.abs(a[5]) + 1e-300);
    const xy = scale * a[1];
    const yz = scale * a[5];
    const xz = scale * a[2];
    let xx = (scale * (a[0] - a[4] + (a[0] - a[8]))) / 3;
    let yy = (scale * (a[4] - a[0] + (a[4] - a[8]))) / 3;
    let zz = -xx - yy;
    const radius = Math.sqrt((xx * xx + yy * yy + zz * zz + 2 * (xy * xy + yz * yz + xz * xz)) / 6);
    const third = (xx * (yy * zz - yz * yz) + xy * (2 * yz * xz - xy * zz) - yy * xz * xz) / (radius * radius * radius);
    // The largest root of r³ − 3r = |third| lies in [√3, 2]; from this chord, three Newton steps reach rounding.
    const target = Math.abs(third);
    let root = Math.sqrt(3 + 0.5 * target);
    for (let step = 0; step < 3; step++) root = (2 * root * root * root + target) / (3 * (root * root - 1));
    const value = third < 0 ? -root * radius : root * radius;
    xx -= value;
    yy -= value;
    zz -= value;
    // Every column of the adjugate is along the eigenvector. The one with the largest diagonal entry is the longest.
    let x = yy * zz - yz * yz;
    let y = xz * yz - xy * zz;
    let z = xy * yz - xz * yy;
    const middle = xx * zz - xz * xz;
    const last = xx * yy - xy * xy;
    if (middle > x && middle >= last) {
      x = y;
      y = middle;
      z = xy * xz - xx * yz;
    } else if (last > x) {
      x = z;
      y = xy * xz - xx * yz;
      z = last;
    }
    const inverseLength = 1 / Math.sqrt(x * x + y * y + z * z);
    this.vectors[6] = x * inverseLength;
    this.vectors[7] = y * inverseLength;
    this.vectors[8] = z * inverseLength;
  }
}
