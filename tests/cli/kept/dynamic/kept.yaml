# Stored after step 4 of "swing".
format: 1
model: plane-strain
grid: { cell: 0.5 }
materials:
  rubber: { model: neo-hookean, G: 100, nu: 0.5, density: 1 }
  foam: { model: neo-hookean, G: 100, nu: 0.3, density: 1 }
bodies:
  post: { material: foam, shape: { box: [[0, 0], [1, 2]] }, points: 2, initial: { velocity: { x: y } } }
  pad:
    method: fem
    material: rubber
    shape: { box: [[3, 0], [4, 2]] }
    element: quad8
    divisions: [2, 4]
    initial: { velocity: { x: y^2 / 2 } }
probes:
  post: { field: displacement.x, at: [0, 2] }
  pad: { field: displacement.x, at: [3, 2] }
  energy: { field: energy.total }
output: { fields: false }
stages:
  - name: swing
    type: dynamic
    duration: 0.24
    steps: 8
    generalized-alpha: { spectral-radius: 0.8 }
    rayleigh: { mass: 0.1, stiffness: 0.001 }
    conditions:
      ground: { where: { y: 0 }, acceleration: { x: 2 * sin(10 * t), y: 0 } }
