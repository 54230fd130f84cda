# Stored after step 3 of "drain".
format: 1
model: plane-strain
water: { unit-weight: 10, table: 2 }
grid: { cell: 0.5 }
materials:
  clay: { model: elastic, E: 2000, nu: 0.2, density: 2, porosity: 0.4, conductivity: 0.005, kozeny-carman: true }
bodies:
  upper: { material: clay, formulation: u-pw, shape: { box: [[0, 1], [1, 2]] }, points: 2 }
  lower:
    {
      method: fem,
      material: clay,
      formulation: u-pw,
      shape: { box: [[0, 0], [1, 1]] },
      element: quad8,
      divisions: [1, 2],
    }
interactions:
  joint: { bond: [upper, lower] }
probes:
  settlement: { field: displacement.y, at: [0.5, 2] }
  pore: { field: excess-pore-pressure, at: [0.5, 0] }
  outflow: { field: discharge, condition: surface }
output: { fields: false }
stages:
  - name: rest
    type: geostatic
    conditions:
      weight: { gravity: { y: -10 } }
      left: { where: { x: 0 }, displacement: { x: 0 } }
      right: { where: { x: 1 }, displacement: { x: 0 } }
      floor: { where: { y: 0 }, displacement: { y: 0 } }
  - name: drain
    type: consolidation
    duration: 2
    steps: 6
    conditions:
      surface: { where: { y: 2 }, pore-pressure: 0 }
      fill: { where: { y: 2 }, pressure: 50 }
