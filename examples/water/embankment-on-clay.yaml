format: 1
title: An embankment built in two lifts on soft clay
reference: >-
  Under the middle of a wide fill the clay is loaded as in an oedometer. Undrained, its pore pressure rises by
  the weight of the lift. Drained, it settles by lambda / (1 + e0) times the integral over its depth z of
  log((80 + 6 z) / (20 + 6 z)), or 0.2587; K0 is Cam-clay's own for such loading. The final factor of safety is
  that of Bishop's simplified method, with hydrostatic water and Cam-clay's critical state in plane strain,
  where the shear stress on the slip surface is M / sqrt(3) of the normal one.
# Units: kN, m, day. Half of the embankment is modelled, with its centre line at x = 0.
# Warns "is not the undrained one": that factor is only checked to lie below the drained one.
model: plane-strain
strain: small
water: { unit-weight: 10, table: -1 }
parameters: { n: 1 } # Multiplies the divisions.
materials:
  fill: { model: mohr-coulomb, E: 10000, nu: 0.3, cohesion: 5, friction: 35, density: 2 }
  sand: { model: mohr-coulomb, E: 10000, nu: 0.3, cohesion: 5, friction: 35, density: 2, K0: 0.5 }
  clay:
    model: cam-clay
    M: 1
    lambda: 0.15
    kappa: 0.03
    e0: 1.5
    nu: 0.3
    OCR: 1
    K0: 0.72
    density: 1.6
    porosity: 0.6
    conductivity: 0.0005
bodies:
  # Elements are joined where their nodes coincide, so the divisions match along each common edge.
  clay:
    <<: &mesh { method: fem, element: quad4 }
    material: clay
    formulation: u-pw
    shape: { box: [[0, -5], [32, -1]] }
    divisions: [32 * n, 6 * n]
  blanket:
    <<: *mesh
    material: sand
    shape: { box: [[0, -1], [32, 0]] }
    divisions: [32 * n, n]
  first-lift:
    <<: *mesh
    material: fill
    active: false
    shape: { polygon: [[0, 0], [22, 0], [19, 1.5], [0, 1.5]] }
    divisions: [22 * n, 2 * n]
  second-lift:
    <<: *mesh
    material: fill
    active: false
    shape: { polygon: [[0, 1.5], [19, 1.5], [16, 3], [0, 3]] }
    divisions: [22 * n, 2 * n]
stages:
  - name: at-rest
    type: geostatic
    conditions:
      weight: { gravity: { y: -10 } }
      centre: { where: { x: 0 }, displacement: { x: 0 } }
      far: { where: { x: 32 }, displacement: { x: 0 } }
      base: { where: { y: -5 }, displacement: { x: 0, y: 0 } }
  - { name: first-lift, activate: [first-lift], steps: 3 }
  - { name: wait, type: consolidation, duration: 365, steps: 12, growth: 1.3 }
  - { name: second-lift, activate: [second-lift], steps: 3 }
  - { name: safety-when-built, type: strength-reduction }
  - { name: consolidate, type: consolidation, duration: 1500, steps: 16, growth: 1.3 }
  - { name: safety-in-the-end, type: strength-reduction }
probes:
  settlement: { field: displacement.y, at: [0, -1], body: clay, scale: -1 }
  excess: { field: excess-pore-pressure, at: [0, -5] }
  spread: { field: displacement.x, at: [22, -2] }
  base-force: { field: reaction.y, condition: base }
  safety: { field: factor-of-safety }
expect:
  - { probe: base-force, stage: at-rest, value: 32 * (20 + 4 * 16), within: 0.01% }
  - { probe: excess, stage: first-lift, value: 1.5 * 20, within: 3% }
  - { probe: settlement, stage: first-lift, value: 0, within: 0.002 }
  - { probe: base-force, stage: second-lift, value: 2688 + 57 * 20, within: 0.01% }
  - { probe: settlement, stage: consolidate, value: 0.2587, within: 2% }
  - { probe: excess, stage: consolidate, value: 0, within: 0.1 }
  # Excess pore pressure can only lower it.
  - { probe: safety, stage: safety-when-built, below: 2.6 }
  - { probe: safety, value: 2.6, within: 5% }
