format: 1
title: A shear vane turned through 90 degrees
reference: >-
  A slice through the vane of Wang et al. (2021), section 5.5. Shearing the cylinder round the blades takes a torque of
  2 pi r^2 c per height, and the probe is the torque over that. The grid cannot slip along a line: it shears a band
  that reaches up to two cells beyond the tips, which bounds the torque from above.
# Units: kN, m, s, tonne.
# Warns "has too few cells for the plastic flow": the upper bound allows for it, and docs/large-deformation.md extrapolates.
model: plane-strain
parameters: { r: 0.05, h: r / 8, c: 10 }
grid: { cell: h }
materials:
  clay: { model: von-mises, E: 200 * c, nu: 0.49, yield: c * sqrt(3) }
bodies:
  soil:
    material: clay
    points: 2
    shape:
      difference:
        - circle: { center: [0, 0], radius: 1.75 * r }
        - box: [[-r, -r / 20], [r, r / 20]]
        - box: [[-r / 20, -r], [r / 20, r]]
stages:
  - name: turn
    steps: 30
    conditions:
      cup: { where: { circle: { center: [0, 0], radius: 1.75 * r } }, displacement: { x: 0, y: 0 } }
      vane: { where: { x: [-1.1 * r, 1.1 * r], y: [-1.1 * r, 1.1 * r] }, rotation: { angle: 90, center: [0, 0] } }
probes:
  torque: { field: moment.z, condition: vane, about: [0, 0], scale: 1 / (2 * pi * r^2 * c) }
  volume: { field: volume }
expect:
  - { probe: torque, above: 1 }
  - { probe: torque, take: max, below: (1 + 2 * h / r)^2 }
  - { probe: volume, value: pi * (1.75 * r)^2 - 0.39 * r^2, within: 0.5% }
