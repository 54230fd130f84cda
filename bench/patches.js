// Adds patches that all have the same shape functions straight to a sparse system.

export function firstUnknowns(sizes) {
  let next = 0;
  return sizes.map((size) => (next += size) - size);
}

/**
 * Each of the `fields` has its `slots`, its `shapes`, and the `blocks` of each patch. `firstOf` gives the first unknown
 * of a block, and `law` is given each site's number within its patch, and its rows.
 */
export function sweepAlike(system, form, { sites, fields, firstOf }, law, x = new Float64Array(0)) {
  const count = fields[0].blocks.length;
  const starts = (size) => Int32Array.from({ length: count + 1 }, (_, patch) => size * patch);
  const listed = fields.map(({ slots, blocks, shapes }) => {
    const nodes = Int32Array.from(blocks.flat());
    const all = new Float64Array(count * shapes.length);
    for (let patch = 0; patch < count; patch++) all.set(shapes, patch * shapes.length);
    const lists = { siteStart: starts(sites), nodeStart: starts(blocks[0].length), shapeStart: starts(shapes.length) };
    const sizes = { count, slots, maxSites: sites, maxNodes: blocks[0].length };
    const table = { ...sizes, ...lists, nodes: nodes.map((_, at) => at), shapes: all, sites: new Int32Array(0) };
    return { table, first: nodes.map((block) => firstOf[block]), blocks: nodes };
  });
  const sweep = system.sweep(form, listed);
  sweep.run(x, 'tangent', (first, answered, { memory, offsets }) => {
    for (let i = 0; i < answered; i++) {
      const [strain, stress, tangent] = [1, 1, form.strains].map(
        (rows, k) => new Float64Array(memory, offsets[k] + 8 * i * rows * form.strains, rows * form.strains),
      );
      law((first + i) % sites, { strain, stress, tangent });
    }
    return true;
  });
  sweep.unload();
}
